"""Rewrite a file of any kind, in its own format and compression."""

from collections.abc import Callable, Iterable, Iterator

from canon_core.formats.containers import opening
from canon_core.formats.records import DEFAULT_OPTIONS, ReadOptions
from canon_core.formats.rewriting.verdicts import Output, Verdict, Verdicts
from canon_core.formats.splitting import text_format
from canon_core.formats.text.compression import Allowance, Readable, blocks_of, compression_named


def rewrite(
    stream: Readable,
    verdicts: Iterable[Verdict],
    output: Output,
    format: str | None = None,
    filename: str | None = None,
    options: ReadOptions = DEFAULT_OPTIONS,
    *,
    output_name: str | None = None,
    check: Callable[[], object] | None = None,
) -> Iterator[bytes]:
    """The bytes of the file without its repeats ("unique"), or with each verdict added ("keyed").

    `verdicts` has one item for each record that `split` gives with the same arguments. A record
    that failed always stays. The result is compressed as the file was, or as `output_name` says.
    After a CanonError, what was yielded is not a whole file.
    """
    # Loaded here, so that the commands which write no file start sooner.
    from canon_core.formats.rewriting.packages import rewrite_container
    from canon_core.formats.rewriting.texts import rewrite_text

    name, known = text_format(format), Verdicts(verdicts, output)
    allowance = Allowance(options.limits.file_bytes, check)
    content = opening.unpack(blocks_of(stream), allowance)
    if content.kind == "text":
        blocks = rewrite_text(content.blocks, known, name, filename, options)
    else:
        blocks = rewrite_container(content, known, name, options, allowance.anew())
    compression = content.compression if output_name is None else compression_named(output_name)
    yield from compression.compress(blocks) if compression else blocks
    known.finish()
