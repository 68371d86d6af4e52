"""The arguments and options that several commands share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from typer import Argument, BadParameter, Option

from canon_core.formats import FORMATS
from canon_core.levels import levels_of
from canon_core.schemes import CHIRAL_FLAGS, SCHEME_2, SCHEMES
from canon_service.cli.output import Json

READING = "Reading"
TABLES = "Tables (a column is given by its header, or its number from 1)"
WHERE = "Where"
_INPUT = "A file, - for standard input, or FORMAT:TEXT as in smiles:CCO."


def one_of(choices: Sequence[str]) -> Callable[[str | None], str | None]:
    def check(value: str | None) -> str | None:
        if value is not None and value not in choices:
            raise BadParameter(f"{value!r} is not one of {', '.join(choices)}")
        return value

    return check


def comma_separated(values: list[str] | None) -> list[str] | None:
    """The items of an option that may be repeated, or list several; '' gives none."""
    return None if values is None else [item for text in values for item in text.split(",") if item]


def given(**fields: Any) -> Json:
    return {name: value for name, value in fields.items() if value is not None}


def _column(what: str) -> Any:
    return Option(metavar="COLUMN", help=f"{what}.", rich_help_panel=TABLES)


def _seconds(value: float | None) -> float | None:
    if value is not None and not 0 < value <= 1e6:
        raise BadParameter("it must be above 0 and at most 1000000")
    return value


File = Annotated[str, Argument(help=_INPUT, show_default=False)]
Files = Annotated[list[str] | None, Argument(metavar="FILE", help=_INPUT, show_default=False)]
Collection = Annotated[str, Argument(help="The name of the collection.")]
Level = Annotated[
    str,
    Option(
        "--level",
        "-l",
        metavar="LEVEL",
        callback=one_of(levels_of(SCHEME_2)),
        help=f"What counts as the same: {', '.join(levels_of(SCHEME_2))}.",
    ),
]
Timeout = Annotated[
    float | None,
    Option(metavar="SECONDS", callback=_seconds, help="Give up on a structure after this long."),
]
NodeLabels = Annotated[
    list[str] | None,
    Option(
        metavar="NAMES",
        help="The node attributes that count, with commas; by default: label.",
        rich_help_panel=READING,
    ),
]
EdgeLabels = Annotated[
    list[str] | None,
    Option(metavar="NAMES", help="The same for edges.", rich_help_panel=READING),
]
SchemeNumber = Annotated[
    int,
    Option(
        "--scheme",
        envvar="CANON_SCHEME",
        metavar="NUMBER",
        min=min(SCHEMES),
        max=max(SCHEMES),
        help="The rules of the keys; use 2 for new work. A collection keeps its own.",
    ),
]
ChiralFlag = Annotated[
    str | None,
    Option(
        metavar="MEANING",
        callback=one_of(CHIRAL_FLAGS),
        help="absolute, or relative: a V2000 flag of 0 marks a racemate. Needs scheme 2.",
        rich_help_panel=READING,
    ),
]
Salts = Annotated[
    list[str] | None,
    Option(
        metavar="SMILES",
        help="Further counter-ions and solvents for level parent, with commas. Needs scheme 2.",
        rich_help_panel=READING,
    ),
]
Variant = Annotated[
    str | None,
    Option(metavar="TEXT", help="Tells apart molecules that have one drawing. Needs scheme 2."),
]
DatabaseUrl = Annotated[
    str | None,
    Option(
        metavar="URL",
        help="The database; by default CANON_DATABASE_URL, or else sqlite:///canon.db.",
        rich_help_panel=WHERE,
    ),
]
Cluster = Annotated[
    str | None,
    Option(
        metavar="ADDRESS",
        help="Compute on the Dask cluster whose scheduler is there.",
        rich_help_panel=WHERE,
    ),
]
Limit = Annotated[int | None, Option(min=1, help="Stop after this many.")]


@dataclass
class Reading:
    """How to read a file, and how long each of its records may take."""

    format: Annotated[
        str | None,
        Option(
            "--format",
            "-f",
            metavar="FORMAT",
            help=f"By default, told from the name or the content: {', '.join(FORMATS)}.",
            rich_help_panel=READING,
        ),
    ] = None
    node_labels: NodeLabels = None
    edge_labels: EdgeLabels = None
    encoding: Annotated[
        str | None, Option(help="The code page, such as cp1252.", rich_help_panel=READING)
    ] = None
    smiles_column: Annotated[str | None, _column("A table's column of SMILES or InChI")] = None
    source_column: Annotated[str | None, _column("The column with each edge's source")] = None
    target_column: Annotated[str | None, _column("The column with each edge's target")] = None
    graph_column: Annotated[str | None, _column("The column that tells graphs apart")] = None
    name_column: Annotated[str | None, _column("The column or SD field with the name")] = None
    header: Annotated[
        bool | None,
        Option(
            "--header/--no-header", help="Whether a table has a header.", rich_help_panel=TABLES
        ),
    ] = None
    sheet: Annotated[
        str | None, Option(help="A workbook's sheet, by name or number.", rich_help_panel=TABLES)
    ] = None
    directed: Annotated[
        bool | None,
        Option(
            "--directed/--undirected", help="For formats that do not say.", rich_help_panel=READING
        ),
    ] = None
    chiral_flag: ChiralFlag = None
    salts: Salts = None
    scheme: SchemeNumber = 1
    timeout: Timeout = None

    def for_request(self) -> Json:
        """The fields of a request about a structure that has been read."""
        return given(
            node_labels=comma_separated(self.node_labels),
            edge_labels=comma_separated(self.edge_labels),
            chiral_flag=self.chiral_flag,
            salts=comma_separated(self.salts),
            timeout=self.timeout,
        )

    def for_upload(self) -> Json:
        """The options of a request about a whole file."""
        return self.for_request() | given(
            format=self.format,
            encoding=self.encoding,
            smiles_column=self.smiles_column,
            source_column=self.source_column,
            target_column=self.target_column,
            graph_column=self.graph_column,
            name_column=self.name_column,
            header=self.header,
            sheet=self.sheet,
            directed=self.directed,
        )
