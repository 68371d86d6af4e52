"""Every setting of the service. Each is also `CANON_<NAME>` in the environment."""

import re
from ipaddress import ip_network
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

from canon_core.batch import usable_cores
from canon_core.errors import InvalidInput
from canon_core.limits import Limits

Seconds = Annotated[float, Field(gt=0, le=7 * 24 * 3600)]
Size = Annotated[ByteSize, Field(gt=0)]
Names = Annotated[tuple[str, ...], NoDecode]
_DEFAULT_LIMITS = Limits()
_ORIGIN = re.compile(r"\*|[a-z][a-z0-9+.-]*://[^/*?#@\s]+")
_PATH = re.compile(r"(/[A-Za-z0-9_~-][A-Za-z0-9._~-]*)*")
_OWN_PATH = re.compile(r"/(v\d+|console|docs|health|metrics|openapi\.json|ready)(/|$)")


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
    allowed_hosts: Names = ()
    allowed_origins: Names = ()
    trusted_proxies: Names = ()
    path_prefix: str = ""

    timeout: Seconds = 60
    max_timeout: Seconds = 600
    idle_timeout: Seconds = 60
    compute_workers: PositiveInt = Field(default_factory=usable_cores)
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

    @field_validator("allowed_hosts", "allowed_origins", "trusted_proxies", mode="before")
    @classmethod
    def _split_names(cls, value: Any) -> list[str]:
        names = value.split(",") if isinstance(value, str) else value
        return [name.strip().lower() for name in names if name.strip()]

    @field_validator("allowed_origins")
    @classmethod
    def _as_browsers_write_them(cls, origins: tuple[str, ...]) -> tuple[str, ...]:
        plain = []
        for origin in (origin.removesuffix("/") for origin in origins):
            if not _ORIGIN.fullmatch(origin):
                raise ValueError(f"{origin!r} is no origin: write it as https://app.example")
            plain.append(origin.removesuffix(":443" if origin.startswith("https:") else ":80"))
        return tuple(plain)

    @field_validator("trusted_proxies")
    @classmethod
    def _addresses(cls, proxies: tuple[str, ...]) -> tuple[str, ...]:
        return ("*",) if "*" in proxies else tuple(str(ip_network(proxy)) for proxy in proxies)

    @field_validator("path_prefix")
    @classmethod
    def _plain_path(cls, given: str) -> str:
        prefix = f"/{given.strip('/')}".removesuffix("/")
        if not _PATH.fullmatch(prefix):
            raise ValueError(f"{given!r} is no plain path, such as /canon")
        if _OWN_PATH.match(prefix):
            raise ValueError(f"{given!r} could not be told from the service's own paths")
        return prefix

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
