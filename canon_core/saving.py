"""Writing a file so that it appears only when it is whole, and never in place of an input."""

import os
import secrets
import stat
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

from canon_core.errors import InvalidInput


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A draft that becomes `path` if the block ends well, so a failure never spoils a good file."""
    in_place = path.exists() and not path.is_file()  # a device or a pipe
    target = path if in_place else path.resolve()
    draft = path if in_place else target.with_name(f".canon-{secrets.token_hex(8)}.part")
    with ExitStack() as cleanup:
        try:
            file = cleanup.enter_context(open(draft, "wb"))
        except OSError as error:
            raise InvalidInput(f"{path} cannot be written: {error.strerror}") from None
        if not in_place:
            cleanup.callback(draft.unlink, missing_ok=True)
            if target.exists():
                draft.chmod(target.stat().st_mode)
        yield file
        file.flush()
        if not in_place:
            os.fsync(file.fileno())
            draft.replace(target)


def check_not_an_input(output: Path | int, inputs: Iterable[Path | int]) -> None:
    """Raise InvalidInput if `output` is one of `inputs` under any name, or is in one's folder.

    A number is a file descriptor.
    """
    with suppress(OSError):  # what is not there yet is no input
        written = os.stat(output)
        for source in inputs:
            for file in _files_of(source):
                if stat.S_ISREG(written.st_mode) and _is_same(file, written):
                    name = output if isinstance(output, Path) else "the output"
                    raise InvalidInput(f"{name} is also an input: write to another file")


def _files_of(source: Path | int) -> Iterable[Path | int]:
    return source.rglob("*") if isinstance(source, Path) and source.is_dir() else [source]


def _is_same(file: Path | int, status: os.stat_result) -> bool:
    try:
        return os.path.samestat(os.stat(file), status)
    except OSError:
        return False
