"""DIMACS graphs: `p edge N M`, then `e U V`, arcs `a U V WEIGHT` and colours `n V COLOUR`."""

from canon_core.errors import CanonError, InvalidInput, Unsupported
from canon_core.formats.graphs.builder import NO_ATTRIBUTES, Builder, one_direction
from canon_core.formats.records import AtLine, ReadOptions, Record, listed, quoted
from canon_core.formats.text.cutting import numbered_lines
from canon_core.formats.text.values import count, number_or_text, vertex_number


def parse(text: str, options: ReadOptions) -> Record:
    reader = _Reader(options)
    for number, line in numbered_lines(text):
        try:
            if line[0] not in "cC#%":
                reader.read(*line.split())
        except CanonError as error:
            raise AtLine(number, error) from None
    return reader.finish()


class _Reader:
    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self.builder = Builder(options)
        self.vertices = self.declared_edges = -1
        self.edges = 0
        self.colours: dict[int, object] = {}
        self.directions: set[bool] = set()
        self.skipped: set[str] = set()

    def read(self, kind: str, *words: str) -> None:
        kind = kind.lower()
        if kind == "p":
            self.problem(words)
        elif self.vertices < 0:
            raise InvalidInput(f'expected the line "p edge VERTICES EDGES" before {quoted(kind)}')
        elif kind in ("e", "a") and len(words) in (2, 3):
            u, v = vertex_number(words[0], self.vertices), vertex_number(words[1], self.vertices)
            weight = {"weight": number_or_text(words[2])} if len(words) == 3 else NO_ATTRIBUTES
            self.builder.add_edge(u, v, weight)
            self.directions.add(kind == "a" or bool(self.options.directed))
            self.edges += 1
        elif kind == "n" and len(words) == 2:
            colour = number_or_text(words[1])
            if self.colours.setdefault(vertex_number(words[0], self.vertices), colour) != colour:
                raise InvalidInput(f"vertex {words[0]} has two colours")
        elif kind in ("d", "v", "x"):  # geometry, and the generator's parameters
            self.skipped.add(kind)
        else:
            raise InvalidInput(
                f'expected "e U V", "a U V" or "n V COLOUR", not {quoted(" ".join((kind, *words)))}'
            )

    def problem(self, words: tuple[str, ...]) -> None:
        if self.vertices >= 0:
            raise InvalidInput('a second "p" line: a DIMACS file holds one graph')
        if words and words[0].lower() in ("cnf", "wcnf", "sat"):
            raise Unsupported("this is a DIMACS formula, not a graph")
        if len(words) != 3:
            raise InvalidInput('expected "p edge VERTICES EDGES"')
        self.vertices = count(words[1], "the number of vertices")
        self.declared_edges = count(words[2], "the number of edges")
        self.options.limits.check_size(self.vertices, self.declared_edges)
        self.builder.add_numbered_nodes(self.vertices)

    def finish(self) -> Record:
        builder, found, declared = self.builder, self.edges, self.declared_edges
        if self.vertices < 0:
            raise InvalidInput('there is no line "p edge VERTICES EDGES"')
        # Files count an edge once or twice, whether they list it once or twice.
        if declared not in (found, 2 * found) and 2 * declared != found:
            counts = f'the "p" line promises {declared:,} edges, but there are {found:,}'
            if found < declared:
                raise InvalidInput(f"{counts}: is the file cut short?")
            builder.warnings.append(counts)
        elif declared > found:
            builder.warnings.append('the "p" line promises twice as many edges as there are')
        if self.skipped:
            builder.warnings.append(f"ignored the lines that start with {listed(self.skipped)}")
        if any(colour != 0 for colour in self.colours.values()):  # 0 is the default, as in bliss
            for vertex in range(self.vertices):
                builder.label_node(vertex, {"label": self.colours.get(vertex, 0)})
        directed = one_direction(self.directions, bool(self.options.directed))
        return builder.finish(directed, multigraph=None if directed else False)
