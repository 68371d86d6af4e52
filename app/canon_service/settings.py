"""Every setting of the service. Each is also `CANON_<NAME>` in the environment."""

import os
from typing import Annotated, Any, Literal

from pydantic import (
    ByteSize,
    Field,
    NonNegativeInt,
    PositiveInt,
    ValidationError,
    field_validator,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from canon_core.errors import InvalidInput
from canon_core.limits import Limits

Seconds = Annotated[float, Field(gt=0, le=7 * 24 * 3600)]
Size = Annotated[ByteSize, Field(gt=0)]
_DEFAULT_LIMITS = Limits()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Settings(BaseSettings):
    """Arguments beat the environment. Raises InvalidInput, naming the variable, for a bad value.

    docs/operations.md says what each setting does.
    """

    model_config = SettingsConfigDict(env_prefix="CANON_", env_ignore_empty=True, frozen=True)

    host: str = "127.0.0.1"
    port: Annotated[int, Field(ge=0, le=65535)] = 8000
    database_url: Annotated[str, Field(repr=False)] = "sqlite:///canon.db"
    workers: PositiveInt = 1
    drain_timeout: NonNegativeInt = 30
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    allow_anonymous: bool = False
    allowed_hosts: Annotated[tuple[str, ...], NoDecode] = ()

    timeout: Seconds = 60
    max_timeout: Seconds = 600
    idle_timeout: Seconds = 60
    compute_workers: PositiveInt = Field(default_factory=_cores)
    worker_memory: Size = ByteSize(4 << 30)
    max_queue: NonNegativeInt = 256
    max_streams: PositiveInt = 16

    max_body_bytes: Size = ByteSize(_DEFAULT_LIMITS.record_bytes)
    max_file_bytes: Size = ByteSize(_DEFAULT_LIMITS.file_bytes)
    max_vertices: PositiveInt = _DEFAULT_LIMITS.vertices
    max_edges: PositiveInt = _DEFAULT_LIMITS.edges
    max_label_length: PositiveInt = _DEFAULT_LIMITS.label_length
    max_nesting: PositiveInt = _DEFAULT_LIMITS.nesting

    def __init__(self, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            faults = (f"CANON_{str(e['loc'][0]).upper()}: {e['msg']}" for e in error.errors())
            raise InvalidInput("; ".join(faults)) from None

    @field_validator("allowed_hosts", mode="before")
    @classmethod
    def _split_hosts(cls, value: Any) -> list[str]:
        names = value.split(",") if isinstance(value, str) else value
        return [name.strip().lower() for name in names if name.strip()]

    @field_validator("log_level", mode="before")
    @classmethod
    def _any_case(cls, value: str) -> str:
        return value.lower()

    @property
    def limits(self) -> Limits:
        return Limits(
            vertices=self.max_vertices,
            edges=self.max_edges,
            label_length=self.max_label_length,
            nesting=self.max_nesting,
            record_bytes=int(self.max_body_bytes),
            file_bytes=int(self.max_file_bytes),
        )
