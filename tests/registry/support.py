"""Short ways to fill and read a registry, and graphs whose classes are known by construction."""

import io
import json

from sqlalchemy import text

from canon_core.limits import Limits
from canon_service.compute.batches import Workers
from canon_service.operations import keying, submissions
from canon_service.operations.collections import export, maintenance
from canon_service.operations.files import bulk
from canon_service.operations.files.input import InputFile
from canon_service.operations.files.options import (
    UploadOptions,
)
from canon_service.operations.requests import CollectionSettings
from canon_service.stored import KeyOptions, unpack_key

HERE = Workers()


def path(*labels):
    """Two of these are the same exactly when one's labels are the other's, or those reversed."""
    return {
        "nodes": [{"id": i, "label": label} for i, label in enumerate(labels)],
        "edges": [[i, i + 1] for i in range(len(labels) - 1)],
    }


def numbered(number):
    """A different graph for each number, all of one shape."""
    return path("start", number, "end")


def smiles(data):
    return {"format": "smiles", "data": data}


def ndjson(records):
    return "".join(json.dumps(record) + "\n" for record in records).encode()


def keyed(graph, plan, name=None, metadata=None):
    source = graph if isinstance(graph, str | bytes) else json.dumps(graph)
    return keying.key_to_store(submissions.read_submission(source, plan, name, metadata), plan)


def key_to_find(graph, plan, level="exact"):
    return keying.key_to_find(submissions.read_submission(json.dumps(graph), plan), plan, level)


def fragment_keys(graph, plan):
    return list(map(unpack_key, keyed(graph, plan).fragments))


def commit(registry, plan, keyed, level="exact", by=None):
    return registry.register(plan, [keyed], level, [by])[0]


def register(registry, graph, name=None, metadata=None, collection="c", level="exact", **labels):
    plan = registry.plan(collection, True, level, KeyOptions(**labels))
    return commit(registry, plan, keyed(graph, plan, name, metadata), level)


def look_up(registry, graph, level="exact", collection="c"):
    plan = registry.plan(collection, level=level)
    return registry.lookup(plan, unpack_key(key_to_find(graph, plan, level).key), level).items


def configure(registry, collection="c", scheme=1, progress=None, **settings):
    return maintenance.configure(
        registry, collection, HERE, CollectionSettings(**settings), scheme, progress=progress
    )[0]


def records(content, format="ndjson", **options):
    stream = io.BytesIO(content if isinstance(content, bytes) else ndjson(content))
    return InputFile(stream, UploadOptions(format=format, **options), Limits())


def report(batches):
    """The lines of a bulk run, and its summary."""
    *lines, last = (line for batch in batches for line in batch)
    return lines, last["summary"]


def load(registry, content, collection="c", format="ndjson", workers=HERE, **options):
    file = records(content, format, **options)
    return report(bulk.import_records(registry, collection, file, workers))


def dump(registry, collection="c", format="ndjson"):
    return b"".join(export.export(registry, collection, format, HERE))


def verify(registry, collection="c"):
    return report(maintenance.verify(registry, collection, HERE))


def pages(fetch, **options):
    items, cursor = [], None
    while True:
        page = fetch(cursor=cursor, **options)
        items += page.items
        if (cursor := page.next_cursor) is None:
            return items


def execute(registry, sql, **parameters):
    """Reach under the registry, as damage or another release would."""
    with registry._database.writing("tests") as connection:
        result = connection.execute(text(sql), parameters)
        return result.all() if result.returns_rows else None
