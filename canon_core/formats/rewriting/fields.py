"""A record with the added fields, in the place that its format has for such things.

Fields from an earlier run are replaced. A record too broken to have that place stays as it is.
"""

import html
import json
import re
from collections.abc import Callable

from canon_core.formats.rewriting.original import LINE_END
from canon_core.formats.rewriting.verdicts import FIELDS, Verdict
from canon_core.formats.text.jsontext import as_bytes, members

_NAMES = "|".join(FIELDS)
_SD_END = re.compile(r"(?<![^\r\n])[ \t]{0,8}\$\$\$\$[ \t\x1a]*+(?![^\r\n])")
_SD_FIELD = re.compile(
    rf"(?<![^\r\n])>[^\r\n]*<(?:{_NAMES})>(?>[^\r\n]++{LINE_END}|{LINE_END})+?(?=[>$]|\Z)"
)
_ENDS_BLANK = re.compile(rf"(?:M  END[^\r\n]*|{LINE_END}[ \t]*){LINE_END}\Z")


def sd_end(text: str) -> int:
    """Where the SD record at the start of `text` ends, its line of dollars included."""
    found = _SD_END.search(text)
    end = found and re.compile(LINE_END).match(text, found.end())
    return end.end() if end else found.end() if found else len(text)


def graphml_keys(element: str) -> str:
    """The declarations that must stand before a document's first graph."""
    prefix = _prefix(element)
    return "".join(
        f'<{prefix}key id="{name}" for="graph" attr.name="{name}" attr.type="string"/>'
        for name in FIELDS
    )


def _pairs(verdict: Verdict) -> list[tuple[str, str]]:
    return list(zip(FIELDS, verdict.texts(), strict=True))


def _sdf(record: str, verdict: Verdict, line_end: str) -> str:
    found = _SD_END.search(record)
    body, end = (record[: found.start()], record[found.start() :]) if found else (record, "")
    body = _SD_FIELD.sub("", body) if "<canon_" in body else body
    if not body.endswith(("\n", "\r")):
        body += line_end
    if not _ENDS_BLANK.search(body[-200:].replace("\r\n", "\n")):
        body += line_end
    for name, text in _pairs(verdict):
        value = f"'{text}" if text.lstrip().startswith(("$", ">", "M ")) else text
        body += f">  <{name}>{line_end}{value}{line_end}{line_end if value else ''}"
    return body + (end or "$$$$" + line_end)


def _json(record: str, verdict: Verdict, line_end: str) -> str:
    added = json.dumps(dict(zip(FIELDS, verdict, strict=True)))
    if record.startswith('"') or (record.startswith("[") and verdict.key):
        return f'{{"graph": {record}, {added[1:]}'
    if not (record.startswith("{") and record.endswith("}")):
        return record
    if '"canon_' in record and (old := members(as_bytes(record))):
        kept = (
            f"{json.dumps(name)}: {bytes(value).decode('utf-8', 'surrogatepass')}"
            for name, value in old.items()
            if name not in FIELDS
        )
        record = "{" + ", ".join(kept) + "}"
    body = record[:-1].rstrip()
    return body + ("" if body == "{" else ", ") + added[1:-1] + record[len(body) :]


def _graphml(record: str, verdict: Verdict, line_end: str) -> str:
    prefix = _prefix(record)
    record = re.sub(rf'<{prefix}data key="(?:{_NAMES})">[^<]*</{prefix}data>', "", record)
    data = "".join(
        f'<{prefix}data key="{name}">{html.escape(text)}</{prefix}data>'
        for name, text in _pairs(verdict)
    )
    if record.endswith("/>"):
        return f"{record[:-2]}>{data}</{prefix}graph>"
    return _before_last("</", data, record)


def _xml_comment(record: str, verdict: Verdict, line_end: str) -> str:
    record = re.sub(r"<!-- canon_key=.*?-->", "", record)
    return _before_last("</", f"<!-- {_sentence(verdict).replace('-', '_')} -->", record)


def _gml(record: str, verdict: Verdict, line_end: str) -> str:
    record = re.sub(rf' (?:{_NAMES}) "[^"]*"', "", record)
    added = "".join(f' {name} "{html.escape(text)}"' for name, text in _pairs(verdict))
    return _before_last("]", added + line_end, record)


def _dot(record: str, verdict: Verdict, line_end: str) -> str:
    record = re.sub(rf' (?:{_NAMES})="[^"]*";', "", record)
    plain = str.maketrans('"\\', "'/")
    added = "".join(f' {name}="{text.translate(plain)}";' for name, text in _pairs(verdict))
    return _before_last("}", added, record)


def _newick(record: str, verdict: Verdict, line_end: str) -> str:
    record = re.sub(r"\[canon_key=[^\]]*\]", "", record)
    comment = "[" + _sentence(verdict).translate(str.maketrans("[];'", '(),"')) + "]"
    return record[:-1] + comment + ";" if record.endswith(";") else record + comment


def _graph6(record: str, verdict: Verdict, line_end: str) -> str:
    """The format has no room for fields, so the result is a table."""
    return "\t".join((record, *verdict.texts()))


def _comment_line(mark: str) -> Callable[[str, Verdict, str], str]:
    """The comment follows the first line, which may have to stay the first."""

    def add(record: str, verdict: Verdict, line_end: str) -> str:
        record = re.sub(rf"{LINE_END}{mark} canon_key=[^\r\n]*", "", record)
        first = re.split(LINE_END, record, maxsplit=1)[0]
        return f"{first}{line_end}{mark} {_sentence(verdict)}{record[len(first) :]}"

    return add


def _sentence(verdict: Verdict) -> str:
    return " ".join(f"{name}={text}" for name, text in _pairs(verdict))


def _before_last(mark: str, added: str, record: str) -> str:
    before, found, after = record.rpartition(mark)
    return before + added + found + after if found else record


def _prefix(element: str) -> str:
    found = re.match(r"<([\w-]+:)", element)
    return found[1] if found else ""


WITH_FIELDS: dict[str, Callable[[str, Verdict, str], str]] = {
    **dict.fromkeys(("json", "ndjson", "cytoscape", "jgf", "edge-index"), _json),
    **dict.fromkeys(("gexf", "pubchem-xml"), _xml_comment),
    **dict.fromkeys(("pajek", "matrix-market"), _comment_line("%")),
    **dict.fromkeys(("edgelist", "matrix"), _comment_line("#")),
    **dict.fromkeys(("newick", "nexus"), _newick),
    "dimacs": _comment_line("c"),
    "dot": _dot,
    "gml": _gml,
    "graph6": _graph6,
    "graphml": _graphml,
    "sdf": _sdf,
}
