"""What the name of a column says about it."""

import re
from collections.abc import Iterable, Sequence

from canon_core.errors import InvalidInput
from canon_core.formats.records import Column, listed, quoted

SMILES = re.compile(
    r"(?:can|canon|canonical|iso|isomeric|stereo|chiral|connectivity|absolute|std|standard|"
    r"standardi[sz]ed|parent|input|original|pubchem|openeye|rdkit|ligand|drug|compound|mol|"
    r"molecule|structure|cx)*smi(?:les?)?(?:string|code|canonical|isomeric|iso|stereo|[0-9])?"
)
INCHI = re.compile(r"(?:std|standard|iupac|pubchem|ligand|compound)*inchi(?:string|code)?")
PERHAPS_SMILES = re.compile(r".*smiles.*|structure")
GRAPH = re.compile(
    r"graph(?:id|idx|index|name|no|number|indicator)?|gid|net(?:work)?id|mol(?:ecule)?(?:id|name)"
)
GRAPH_IF_FIRST = re.compile(
    r"(?:molecule|mol|compound|tree|network|net|subgraph)(?:id|idx|index|name)?"
)
PERHAPS_GRAPH = re.compile(r"(?:sample|instance|example)(?:id|idx)?|id")

_NAMES = (
    re.compile(r"(?:compound|cmpd|molecule|mol|drug)?name|title"),
    re.compile(r"(?:compound|molecule|mol|chembl|moleculechembl|zinc|pubchem|catalog)?c?id"),
)
# Other columns and fields that name a molecule, where none of the above does.
_OTHER_NAMES = re.compile(
    r"(?:generic|common|product|preferred|pref|chemical|chebi)name|idnumber|regno|identifier|"
    r"(?:pubchemcompound|drugbank|database|chebi|hmdb|cmpd|registry|structure|sample)c?id"
)
_SOURCE = re.compile(r"(?:source|src|from|tail)(?:node)?(?:id)?|(?:node|vertex|id)[1a]")
_TARGET = re.compile(r"(?:target|dst|to|head)(?:node)?(?:id)?|(?:node|vertex|id)[2b]")
_RELATION = re.compile(r"rel(?:ation(?:ship)?)?(?:type|id|name)?|predicate")
# The words that tell a source from a target. The rest of both names must be the same.
_OPPOSITES = [
    pair.split("/")
    for pair in """source/target src/dst src/dest src/tgt src/trg source/destination source/dest
    from/to head/tail start/end origin/destination origin/dest parent/child sender/receiver
    sender/recipient subject/object regulator/target tf/target bait/prey follower/followee
    citing/cited ego/alter pre/post caller/callee winner/loser host/parasite employee/manager
    cause/effect supplier/customer buyer/seller""".split()  # noqa: SIM905
]
_NUMBERED = [["1", "2"], ["0", "1"], ["a", "b"], ["x", "y"], ["i", "j"], ["u", "v"]]
_SHORT = [("u", "v"), ("i", "j"), ("n1", "n2"), ("row", "col")]
# Nouns that head columns, and that a node is seldom called.
_NOUNS = frozenset(
    """node vertex id gene protein interactor symbol user item person people name actor author
    character city airport station country entity word term drug disease species taxon neuron atom
    paper page account friend neighbor neighbour partner member col column var source target from
    to edge edges network graph label weight""".split()  # noqa: SIM905
)
_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+")


def letters(cell: str) -> str:
    return re.sub(r"[\s_().-]", "", cell.lower())


def columns_like(pattern: re.Pattern[str], header: Sequence[str]) -> list[int]:
    return [column for column, cell in enumerate(header) if pattern.fullmatch(letters(cell))]


def name_columns(header: Sequence[str], *, any_kind: bool = False) -> list[int]:
    """The columns that may name a record, the best first."""
    patterns = (*_NAMES, _OTHER_NAMES) if any_kind else _NAMES
    return [column for pattern in patterns for column in columns_like(pattern, header)]


def best_smiles(columns: list[int], header: Sequence[str]) -> tuple[int, tuple[str, ...]]:
    """The one to read of several columns of SMILES, and a warning that says so.

    PubChem's "canonical" and "connectivity" SMILES lack the stereo that its others have.
    """
    names = listed(header[i] for i in columns)
    for words in ("isomeric", "iso|stereo|chiral", "^smiles$"):
        if best := [i for i in columns if re.search(words, letters(header[i]))]:
            break
    if len(best) != 1:
        raise InvalidInput(f"several columns hold SMILES ({names}): name one in smiles_column")
    return best[0], (choice_warning(columns, best[0], header),)


def choice_warning(columns: Iterable[int], chosen: int, header: Sequence[str]) -> str:
    names = listed(header[i] for i in columns)
    return f"of the columns {names}, {quoted(header[chosen])} was read (see smiles_column)"


def column_called(wanted: Column, header: Sequence[str]) -> int | None:
    """The column with this header, in any letter case."""
    if isinstance(wanted, int):
        return None
    names = [cell.casefold() for cell in header]
    wanted = wanted.strip()
    if wanted in header:
        return header.index(wanted)
    return names.index(wanted.casefold()) if wanted.casefold() in names else None


def column_numbered(wanted: Column) -> int | None:
    """The column that a number from 1 stands for."""
    return int(wanted) - 1 if re.fullmatch(r"[1-9][0-9]{0,5}", str(wanted).strip()) else None


def chosen_column(option: str, wanted: Column, header: Sequence[str], first: Sequence[str]) -> int:
    """The column that an option names, by its header or else by its number."""
    column = column_called(wanted, header)
    column = column_numbered(wanted) if column is None else column
    if column is None or column >= max(len(header), len(first)):
        raise InvalidInput(
            f"{option}: no column is called {quoted(wanted)}; "
            f"the first row has {listed(header or first)}"
        )
    return column


def end_columns(header: Sequence[str]) -> list[tuple[int, int]]:
    """Each pair of columns whose names say that they hold an edge's source and its target."""
    names = [letters(cell) for cell in header]
    sources, targets = columns_like(_SOURCE, header), columns_like(_TARGET, header)
    if len(sources) == len(targets) == 1:
        # An arc runs from its tail to its head, but a fact from its head to its tail.
        has_relation = sources[0] - targets[0] == 2 or columns_like(_RELATION, header)
        is_fact = names[targets[0]].startswith("head") and has_relation
        return [(targets[0], sources[0]) if is_fact else (sources[0], targets[0])]
    words = [tuple(words_in(cell)) for cell in header]
    places = {name: column for column, name in enumerate(words)}
    pairs = []
    for column, name in enumerate(words):
        has_noun = not _NOUNS.isdisjoint(name) or name in (("v", "1"), ("x", "1"))  # R's names
        for first, second in _OPPOSITES + (_NUMBERED if has_noun else []):
            twin = tuple(second if word == first else word for word in name)
            if first in name and twin in places:
                pairs.append((column, places[twin]))
    return pairs


def short_end_columns(header: Sequence[str]) -> list[tuple[int, int]]:
    """As `end_columns`, for names so short that nodes may have them too."""
    names = [letters(cell) for cell in header]
    return [(names.index(a), names.index(b)) for a, b in _SHORT if a in names and b in names]


def words_in(cell: str) -> list[str]:
    return [word.lower() for word in _WORDS.findall(cell[:100])]


def nouns_in(cell: str) -> frozenset[str]:
    return _NOUNS.intersection(words_in(cell))
