"""XML, with no entity ever expanded or fetched, and its repeated elements as records."""

import re
from collections.abc import Callable, Iterator
from xml.parsers import expat

from canon_core.errors import CanonError, InvalidInput, TooLarge, Unsupported
from canon_core.formats.records import AtLine, RawRecord
from canon_core.formats.text.cutting import TOO_LONG, Pile, marks

_HIDDEN = r"<!--(?s:.*?)(?:-->|\Z)|<!\[CDATA\[(?s:.*?)(?:\]\]>|\Z)"
_TAG_REST = r"""(?>[^<>"']|"[^"<]*"?|'[^'<]*'?)*+>?"""
_TAG = re.compile(rf"{_HIDDEN}|<(/?)([\w.:-]+){_TAG_REST}")
_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)[\w.:-]+;")
_MAX_SHARED_HEADER = 2**20


def read(
    text: str,
    start: Callable[[str, dict[str, str]], object],
    end: Callable[[str], object],
    data: Callable[[str], object],
) -> None:
    """Call the handlers as SAX would, with names stripped of their prefixes."""

    def check_doctype(_name: str, _system: object, _public: object, has_subset: int) -> None:
        # With an outside DTD, expat would drop the entities that it does not know.
        if has_subset or _ENTITY.search(text):
            raise Unsupported("XML entities are never expanded or fetched: remove the DOCTYPE")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = check_doctype
    parser.StartElementHandler = lambda name, attrs: start(name.rpartition(":")[2], attrs)
    parser.EndElementHandler = lambda name: end(name.rpartition(":")[2])
    parser.CharacterDataHandler = data
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise AtLine(error.lineno, f"invalid XML at column {error.offset + 1}: {cause}") from None
    except CanonError as error:
        raise AtLine(parser.CurrentLineNumber, error) from None


def elements(
    format: str, name: str, chunks: Iterator[str], limit: int, *, nested: bool
) -> Iterator[RawRecord]:
    """A whole document for each outermost element `name`: the file's header, then the element."""
    prefix = rf"(?:[\w.-]{{1,20}}:)?{name}(?![\w.:-]){_TAG_REST}"
    pattern = re.compile(rf"{_HIDDEN}|(?P<open><{prefix})|(?P<close></{prefix})")
    frame, pile, depth = _Frame(format), Pile(limit), 0
    for kind, piece in marks(chunks, pattern, limit):
        if kind == "open" and depth and not nested:
            yield frame.around(*pile.take())  # it was never closed, and `parse` will say so
            depth = 0
        elif kind == "open" and not depth:
            frame.before(pile.take()[1])
        pile.add(piece)
        if kind == "open" and not piece.endswith("/>"):
            depth += 1
        elif kind and not (depth := max(0, depth - (kind == "close"))):
            yield frame.around(*pile.take())
    yield from [frame.around(*pile.take())] if depth else frame.after(pile.record(format))


def element_in(document: str, name: str) -> str:
    """The element around which `elements` made a document; empty if it is not closed."""
    tags = [tag for tag in _TAG.finditer(document) if (tag[2] or "").rpartition(":")[2] == name]
    is_closed = tags and (tags[-1][1] or tags[-1][0].endswith("/>"))
    return document[tags[0].start() : tags[-1].end()] if is_closed else ""


class _Frame:
    """What stands around the records of a file."""

    def __init__(self, format: str) -> None:
        self.format = format
        self.header = ""
        self.open: list[str] = []
        self.uses = 0

    def before(self, text: str) -> None:
        if self.open and (end := text.find(f"</{self.open[0]}>")) >= 0:  # another document follows
            text, self.open, self.uses = text[end + len(self.open[0]) + 3 :], [], 0
        if not self.open:
            self.header = text.lstrip("\ufeff \t\n")
            self.open = _unclosed(self.header)
        elif "<key" in text:
            self.header += text

    def around(self, line: int, element: str) -> RawRecord:
        self.uses += 1
        if self.uses > 1 and len(self.header) > _MAX_SHARED_HEADER:
            raise TooLarge("the XML header that the records share is larger than 1 MiB")
        footer = "".join(f"</{name}>" for name in reversed(self.open))
        text = self.header + element + footer
        return RawRecord(self.format, text, line, borrowed_lines=self.header.count("\n"))

    def after(self, rest: RawRecord) -> Iterator[RawRecord]:
        if not self.uses:
            if rest.data:
                yield rest
        elif self.open and rest.data != TOO_LONG and f"</{self.open[0]}" not in rest.data:
            error = InvalidInput(f"the XML ends before </{self.open[0]}>: is the file cut short?")
            yield rest._replace(data="", error=error)


def _unclosed(header: str) -> list[str]:
    names: list[str] = []
    for tag in _TAG.finditer(header):
        if tag[1]:
            del names[-1:]
        elif tag[2] and not tag[0].endswith("/>"):
            names.append(tag[2])
    return names
