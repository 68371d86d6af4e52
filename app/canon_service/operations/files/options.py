"""The options that come with a file, in the query or in the form."""

from typing import Annotated, Literal

from msgspec import Meta

from canon_core.formats import FORMATS
from canon_service.operations.requests import CollectionRequest, PageSize, Relating

Column = Annotated[str, Meta(description="A column's header, or its number from 1.")]
Format = Annotated[
    str,
    Meta(
        description="Taken from the file's name or content when not given.",
        extra_json_schema={"enum": list(FORMATS)},
    ),
]


class UploadOptions(CollectionRequest, kw_only=True):
    format: Format | None = None
    filename: Annotated[str, Meta(description="Helps to tell the format.")] | None = None
    encoding: Annotated[str, Meta(description="The code page, such as cp1252.")] | None = None
    smiles_column: Column | None = None
    source_column: Column | None = None
    target_column: Column | None = None
    graph_column: Column | None = None
    name_column: Column | None = None
    header: Annotated[bool, Meta(description="Whether a table has a header.")] | None = None
    sheet: Annotated[str, Meta(description="A workbook's, by name or number.")] | None = None
    directed: Annotated[bool, Meta(description="For formats that do not say.")] | None = None


class DeduplicateOptions(UploadOptions, kw_only=True):
    output: (
        Annotated[
            Literal["unique", "keyed"],
            Meta(description="Answer with the file itself: without its repeats, or with its keys."),
        ]
        | None
    ) = None
    output_name: (
        Annotated[str, Meta(description="Compress that file as this name says, not as it came.")]
        | None
    ) = None


class BulkLookupOptions(UploadOptions, kw_only=True):
    related: Relating | None = None


class ReadFileOptions(UploadOptions, kw_only=True):
    limit: PageSize = 20
