"""The files that commands write."""

import re
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryFile
from typing import IO

from canon_core.errors import InvalidInput
from canon_core.formats.rewriting.verdicts import Output as Kind
from canon_core.saving import check_not_an_input, replacing
from canon_service.cli.output import Output
from canon_service.cli.sources import STANDARD_INPUT, Source, is_path
from canon_service.operations.answers import Lines
from canon_service.operations.files.output import with_output

Work = Callable[[Source], Lines]


@contextmanager
def saving(path: Path) -> Iterator[IO[bytes]]:
    """`replacing`, whose draft is removed on Ctrl-C or SIGTERM too."""
    with ExitStack() as cleanup:
        for stop in signal.SIGINT, signal.SIGTERM:
            if signal.getsignal(stop) is signal.SIG_DFL:  # there is now something to undo
                signal.signal(stop, lambda number, _: sys.exit(128 + number))
                cleanup.callback(signal.signal, stop, signal.SIG_DFL)
        yield cleanup.enter_context(replacing(path))


class FileOut:
    """What `--output` asks for: the one input again, without its repeats or with its keys."""

    def __init__(
        self, path: Path, kind: Kind, inputs: Sequence[str], against: Sequence[str]
    ) -> None:
        if len(inputs) != 1:
            raise InvalidInput(
                "--output takes one FILE; give the others with --against, or in turn"
            )
        self._path, self._kind = None if path == Path("-") else path, kind
        read = [0 if name == STANDARD_INPUT else Path(name) for name in (*inputs, *against)]
        check_not_an_input(self._path or 1, read)
        own, asked = _suffix(inputs[0]), _suffix(path.name)
        if is_path(inputs[0]) and own and asked and own != asked:
            Output().remark(f"warning: {path} gets the format of the input, which is not converted")

    @contextmanager
    def writing(self, work: Work) -> Iterator[Work]:
        """`work`, which deduplicates, made to write the file too. It appears as the block ends."""
        with ExitStack() as stack:
            write = stack.enter_context(saving(self._path)).write if self._path else Output().data

            def written(source: Source) -> Lines:
                if source.size is None:  # a pipe cannot be read twice
                    copy = stack.enter_context(TemporaryFile())
                    copyfileobj(source.stream, copy)
                    source.stream, source.size = copy, copy.tell()
                    copy.seek(0)
                again = replace(source.file(), stream=source.stream)
                name = self._path.name if self._path else ""
                return with_output(work(source), again, self._kind, write, name)

            yield written


def _suffix(name: str) -> str:
    """The one that tells the format, which is before that of any compression."""
    return Path(re.sub(r"\.(gz|bz2|xz)$", "", name.lower())).suffix
