"""The bytes on disk that each structure takes, indexes included."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from sqlalchemy import create_engine, make_url, text

from benchmarks.corpus import DATABASES, empty_database, write_graphs
from benchmarks.harness import Table, data
from canon_core.formats import RawRecord, split
from canon_service.compute import bulk, maintenance
from canon_service.compute.batches import Workers
from canon_service.compute.pool import Pool
from canon_service.registry import Registry

STRUCTURES = 10_000
ROWS = [
    "A named ZINC SMILES",
    "Each level besides exact",
    "Its fragments at radius 1",
    "A named JSON graph of 25 vertices",
]


def run() -> Iterator[Table]:
    molecules = _records(data("molecules/znp.50k.smi.gz"))
    with TemporaryDirectory() as directory:
        graphs = _records(write_graphs(Path(directory, "graphs.ndjson"), STRUCTURES, 25))
    columns = [list(_growths(kind, molecules, graphs)) for kind in DATABASES]
    rows = list(zip(ROWS, *columns, strict=True))
    yield Table("Bytes on disk for each structure, indexes included", ["Stored", *DATABASES], rows)


def _records(path: Path) -> list[RawRecord]:
    with path.open("rb") as file:
        return list(islice(split(file, filename=path.name), STRUCTURES))


def _growths(
    kind: str, molecules: Sequence[RawRecord], graphs: Sequence[RawRecord]
) -> Iterator[float]:
    with empty_database(kind) as url, Pool(2) as pool:

        def load(name: str, records: Sequence[RawRecord], registry: Registry) -> None:
            list(bulk.import_records(registry, name, records, Workers(pool)))

        def index(registry: Registry, **settings: Any) -> None:
            maintenance.configure(registry, "molecules", Workers(pool), **settings)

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
