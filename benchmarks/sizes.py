"""The bytes on disk that each structure takes, indexes included."""

import gzip
from collections.abc import Iterator
from functools import partial
from io import BytesIO
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from sqlalchemy import create_engine, make_url, text

from benchmarks.corpus import DATABASES, empty_database, write_graphs
from benchmarks.harness import Table, data
from canon_core.limits import Limits
from canon_service.compute.batches import Workers
from canon_service.compute.pool import Pool
from canon_service.operations.collections import maintenance
from canon_service.operations.files import bulk
from canon_service.operations.files.input import InputFile
from canon_service.operations.files.options import (
    UploadOptions,
)
from canon_service.operations.requests import CollectionSettings
from canon_service.registry import Registry

STRUCTURES = 10_000
ROWS = [
    "A named ZINC SMILES",
    "Each level besides exact",
    "Its fragments at radius 1",
    "A named JSON graph of 25 vertices",
]


def run() -> Iterator[Table]:
    with TemporaryDirectory() as directory:
        graphs = write_graphs(Path(directory, "graphs.ndjson"), STRUCTURES, 25)
        files = data("molecules/znp.50k.smi.gz"), graphs
        columns = [list(_growths(kind, *map(_records, files))) for kind in DATABASES]
    rows = list(zip(ROWS, *columns, strict=True))
    yield Table("Bytes on disk for each structure, indexes included", ["Stored", *DATABASES], rows)


def _records(path: Path) -> InputFile:
    """The first records of a file that has one on each line."""
    with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as file:
        head = BytesIO(b"".join(islice(file, STRUCTURES)))
    return InputFile(head, UploadOptions(), Limits(), path.name.removesuffix(".gz"))


def _growths(kind: str, molecules: InputFile, graphs: InputFile) -> Iterator[float]:
    with empty_database(kind) as url, Pool(2) as pool:

        def load(name: str, records: InputFile, registry: Registry) -> None:
            list(bulk.import_records(registry, name, records, Workers(pool)))

        def index(registry: Registry, **settings: Any) -> None:
            maintenance.configure(
                registry, "molecules", Workers(pool), CollectionSettings(**settings)
            )

        Registry(url).close()
        for step in (
            partial(load, "molecules", molecules),
            partial(index, levels=["no_stereo"]),
            partial(index, fragment_radius=1),
            partial(load, "graphs", graphs),
        ):
            before = _size(url)
            with Registry(url) as registry:
                step(registry)
            yield (_size(url) - before) / STRUCTURES


def _size(url: str) -> int:
    address = make_url(url)
    if address.get_backend_name() == "sqlite":
        return sum(file.stat().st_size for file in Path(str(address.database)).parent.iterdir())
    engine = create_engine(address.set(drivername="postgresql+psycopg"))
    with engine.connect() as connection:
        size: int = connection.scalar(text("SELECT pg_database_size(current_database())"))
    engine.dispose()
    return size
