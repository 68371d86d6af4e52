"""From Python's graphs and molecules to the JSON that routes take, and back to their ids."""

import json
import sys
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from canon_client._molecules import Written, write_molecule, write_rdkit
from canon_core import Graph, InvalidInput, Molecule, Record
from canon_core.formats.graphs.ids import JsonId, json_id, node_id
from canon_core.formats.tables.contents import INCHI, looks_like_chemical_name

if TYPE_CHECKING:
    import networkx as nx
    from rdkit.Chem import Mol

Structure: TypeAlias = "str | Mapping[str, Any] | Graph | Molecule | Record | nx.Graph[Any] | Mol"


class Sent(NamedTuple):
    """A structure as JSON, and what gives the caller's id for an id in an answer."""

    json: Any
    restore: Callable[[Any], Hashable] = node_id

    def ids(self, ids: Iterable[Any]) -> list[Hashable]:
        return [self.restore(id) for id in ids]

    def mapping(self, pairs: Iterable[Sequence[Any]] | None, to: "Sent") -> Any:
        return None if pairs is None else {self.restore(u): to.restore(v) for u, v in pairs}


def prepare(structure: Structure, variant: str | None = None) -> Sent:
    return _with_variant(_as_json(structure), variant)


def _with_variant(sent: Sent, variant: str | None) -> Sent:
    if variant is None:
        return sent
    if not isinstance(sent.json, dict) or "format" not in sent.json:
        raise InvalidInput("`variant` is for molecules: give a graph a label instead")
    return sent._replace(json=sent.json | {"variant": variant})


def _as_json(structure: Structure) -> Sent:
    if isinstance(structure, str):
        return Sent({"format": _format_of(structure.lstrip()), "data": structure})
    if isinstance(structure, Mapping):
        return Sent(dict(structure))
    if isinstance(structure, Graph):
        return Sent(structure.to_node_link())
    if isinstance(structure, Record) and structure.source is not None:
        return Sent(json.loads(structure.source))
    if _is_a(structure, "networkx", "Graph"):
        return Sent(_node_link(structure))
    if isinstance(structure, Molecule):
        sent = _text(write_molecule(structure), structure.name)
        return _with_variant(sent, structure.variant)
    if _is_a(structure, "rdkit.Chem", "Mol"):
        molecule: Any = structure
        name = molecule.GetProp("_Name") if molecule.HasProp("_Name") else None
        return _text(write_rdkit(molecule), name)
    raise InvalidInput(
        "expected a SMILES, an RDKit molecule, a networkx graph, a canon_core Graph, Molecule or "
        f"Record, or a structure's JSON as a dict, not {type(structure).__name__}"
    )


def _format_of(text: str) -> str:
    if text.startswith(INCHI):
        return "inchi"
    return "newick" if text.startswith("(") and not looks_like_chemical_name(text) else "smiles"


def to_json(value: object) -> bytes:
    """The standard encoder, because it refuses NaN where others write null, another label."""
    try:
        return json.dumps(value, default=_plain, allow_nan=False, separators=(",", ":")).encode()
    except (TypeError, ValueError, RecursionError) as error:
        raise InvalidInput(
            f"ids, attributes and metadata must be JSON values: {error}. "
            "canon_core.Graph.from_networkx keeps only the attributes that count"
        ) from None


def _plain(value: Any) -> Any:
    if isinstance(value, JsonId):
        return json_id(value)
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):  # NumPy scalars and arrays
        return value.tolist()
    raise TypeError(f"{type(value).__name__} is not one")


def _is_a(value: object, module: str, name: str) -> bool:
    """Without importing the module: if nobody has, `value` cannot be from it."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _node_link(graph: Any) -> dict[str, Any]:
    """All attributes go along, since a collection's settings decide which of them count."""
    return {
        "directed": graph.is_directed(),
        "multigraph": graph.is_multigraph(),
        "nodes": [_with_fields(data, id=node) for node, data in graph.nodes(data=True)],
        "edges": [_with_fields(data, source=u, target=v) for u, v, data in graph.edges(data=True)],
    }


def _with_fields(attributes: Mapping[str, Any], **fields: Any) -> dict[str, Any]:
    for name, value in fields.items():
        if name in attributes and attributes[name] != value:
            raise InvalidInput(
                f"node-link JSON keeps the name {name!r} for itself: rename that attribute, or "
                "send canon_core.Graph.from_networkx(graph)"
            )
    return {**fields, **attributes}


def _text(written: Written, name: str | None) -> Sent:
    named = {"name": name} if name and name.strip() else {}
    return Sent({"format": written.format, "data": written.data, **named}, written.ids.__getitem__)
