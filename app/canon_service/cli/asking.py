"""A question about one structure or two, from the arguments to the answer."""

from collections.abc import Sequence

from canon_service.cli.connection import Connection
from canon_service.cli.options import Reading
from canon_service.cli.output import Json, Output
from canon_service.cli.sources import inputs, only_record, source_of


def ask(
    connection: Connection,
    output: Output,
    reading: Reading,
    operation: str,
    files: Json,
    **fields: object,
) -> Json:
    """The answer of an operation whose request has, in each field of `files`, that file's record.

    Its warnings start with those from reading the files.
    """
    inputs(list(files.values()))
    warnings = []
    with connection.open() as backend, output.bar.showing("Working"):
        for field, file in files.items():
            record = only_record(file, reading)
            fields[field] = source_of(record)
            warnings += [f"{field}: {text}" if len(files) > 1 else text for text in record.warnings]
        answer = backend.perform(operation, fields | reading.for_request())
    return with_warnings(answer, warnings)


def with_warnings(answer: Json, earlier: Sequence[str]) -> Json:
    """`answer`, with its warnings last and the `earlier` ones among them."""
    warnings = list(dict.fromkeys([*earlier, *answer.pop("warnings")]))
    return answer | {"warnings": warnings}
