"""The papers' own methods."""

from typing import Annotated

import msgspec
from typer import Argument, Option, Typer

from canon_core import METHODS
from canon_service.cli.asking import ask
from canon_service.cli.commands.structures import classes, formula_of
from canon_service.cli.connection import Connection
from canon_service.cli.declaring import command
from canon_service.cli.options import File, Level, Reading, comma_separated, given, one_of
from canon_service.cli.output import Output, arrows, literal, literals
from canon_service.cli.status import Status, status_of_verdict

commands = Typer()
PANEL = "The papers' methods"

_INEXACT = [name for name in METHODS if name != "exact"]
_STRATEGY = "Strategy"


@command(commands, "tree-cipher", panel=PANEL)
def tree_cipher(
    a: File,
    b: File,
    *,
    fixed: Annotated[
        list[str] | None,
        Option(
            metavar="LABEL",
            help="A node label that may not be renamed: JSON, or else text. Repeat it for more.",
        ),
    ] = None,
    output: Output,
    reading: Reading,
    connection: Connection,
) -> Status:
    """Say whether two rooted trees are the same up to a one-to-one renaming of labels.

    Exits with 0 if they are and 1 if not.
    """
    labels = [label for text in fixed or () for label in _meanings(text)]
    answer = ask(connection, output, reading, "tree-cipher", {"a": a, "b": b}, fixed=labels)
    if output.answer(answer):
        output.line("equivalent" if answer["equivalent"] else f"different: {answer['reason']}")
        stages = (f"{stage['search_space']} ({stage['name']})" for stage in answer["stages"])
        output.facts(
            {
                "cipher": arrows(answer["cipher"] or ()) or None,
                "edge cipher": arrows(answer["edge_cipher"] or ()) or None,
                "mapping": arrows(answer["mapping"] or ()) or None,
                "tree isomorphisms": answer["tree_isomorphisms"],
                "search space": ", ".join(stages) or None,
                "decided by": answer["decided_by"],
            }
        )
    return status_of_verdict(answer["equivalent"])


@command(commands, panel=PANEL)
def method(
    name: Annotated[str, Argument(callback=one_of(_INEXACT), help=f"{', '.join(_INEXACT)}.")],
    file: File,
    *,
    level: Level = "exact",
    output: Output,
    reading: Reading,
    connection: Connection,
) -> None:
    """Print Scott's trace, Kelley's order or Trofimov's weights. None of them is exact."""
    answer = ask(connection, output, reading, f"methods/{name}", {"graph": file}, level=level)
    if output.answer(answer):
        output.facts(
            {
                "molecule": formula_of(answer),
                "trace": answer.get("trace"),
                "classes": classes(answer.get("classes", ())) or None,
                "order": literals(answer.get("order", ())) or None,
            }
        )
        if "weights" in answer:
            output.table(["vertex", "weight"], ([literal(v), w] for v, w in answer["weights"]))


@command(commands, panel=PANEL)
def search(
    file: File,
    *,
    traversal: Annotated[
        str | None, Option(help="dfs, bfs_exp or bfs_exp_m.", rich_help_panel=_STRATEGY)
    ] = None,
    target_cell: Annotated[
        str | None, Option(help="f, fl or flm.", rich_help_panel=_STRATEGY)
    ] = None,
    invariants: Annotated[
        list[str] | None,
        Option(help="Any of t, q and pl, with commas; '' for none.", rich_help_panel=_STRATEGY),
    ] = None,
    pruning: Annotated[
        str | None, Option(help="basic or schreier.", rich_help_panel=_STRATEGY)
    ] = None,
    implicit: Annotated[
        list[str] | None,
        Option(help="Any of size_2 and degree_1; '' for none.", rich_help_panel=_STRATEGY),
    ] = None,
    memory_limit: Annotated[
        int | None, Option(metavar="BYTES", help="For bfs_exp_m.", rich_help_panel=_STRATEGY)
    ] = None,
    tree: Annotated[
        str | None,
        Option(
            callback=one_of(["json", "dot"]),
            metavar="FORMAT",
            help="Print the explored tree instead, as json or dot.",
        ),
    ] = None,
    max_tree_nodes: Annotated[
        int | None, Option(min=1, help="Cut the tree short after this many; by default 2000.")
    ] = None,
    level: Level = "exact",
    output: Output,
    reading: Reading,
    connection: Connection,
) -> None:
    """Run the exact search with a strategy of your choice, and print its statistics.

    There is no key, because other strategies give other orders.
    """
    strategy = given(
        traversal=traversal,
        target_cell=target_cell,
        invariants=comma_separated(invariants),
        pruning=pruning,
        implicit=comma_separated(implicit),
        memory_limit=memory_limit,
    )
    fields = given(
        level=level, strategy=strategy, include_tree=tree is not None, max_tree_nodes=max_tree_nodes
    )
    answer = ask(connection, output, reading, "search", {"graph": file}, **fields)
    if not output.answer(answer):
        return
    if tree and answer["tree"]["truncated"]:
        output.remark("warning: the tree is cut short; raise --max-tree-nodes for more")
    if tree == "dot":
        output.data(answer["dot"].encode())
    elif tree:
        output.values([answer["tree"]])
    else:
        stats = {name.replace("_", " "): count for name, count in answer["stats"].items()}
        output.facts({"order": literals(answer["order"]), **stats})


def _meanings(text: str) -> list[object]:
    """`1` fixes both the number and the text, since a shell cannot say which is meant."""
    try:
        value = msgspec.json.decode(text)
    except (msgspec.DecodeError, RecursionError):
        return [text]
    return [value] if isinstance(value, str) else [value, text]
