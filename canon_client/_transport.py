"""HTTP, and all that can go wrong with it. Whatever fails leaves here as a CanonError."""

import re
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from typing import Any, NamedTuple, NoReturn

import httpx
import msgspec

from canon_client._errors import ServerError, Unavailable, error_for
from canon_core.errors import CanonError, InvalidInput
from canon_core.schemes import scheme_for

Json = dict[str, Any]

# No limit on waiting for an answer: the server keeps the time budget, and says when it is spent.
_TIMEOUT = httpx.Timeout(None, connect=10, write=120)
_LONGEST_PAUSE = 10
_COLLECTION_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,127}")


class Form(NamedTuple):
    """A multipart body."""

    boundary: str
    chunks: Iterable[bytes]


Content = bytes | Iterable[bytes] | Form | None


class _Problem(msgspec.Struct):
    code: str
    detail: str
    request_id: str | None = None


class _Fields(Json):
    """An answer. One that lacks a field comes from some other service."""

    def __missing__(self, name: str) -> NoReturn:
        raise ServerError(f"the server's answer is not understood: it has no {name!r}")


class Transport:
    """Its paths are those that follow the prefix of its scheme."""

    def __init__(
        self,
        url: str,
        api_key: str | None,
        retries: int = 2,
        http: httpx.Client | None = None,
        scheme: int = 1,
    ) -> None:
        self.scheme = scheme_for(scheme).number
        self._url = _checked_url(url)
        self._place = self._url.netloc.decode()  # without a password, for messages
        self._headers = _authorization(api_key)
        self._retries = retries
        self._owns_http = http is None
        self._http = http or httpx.Client(timeout=_TIMEOUT)

    def close(self) -> None:
        if self._owns_http:
            self._http.close()

    def call(
        self, method: str, path: str, body: bytes | None = None, query: Json | None = None
    ) -> Json:
        """The JSON answer; an empty object if the route gives none."""
        with self._answer(method, path, body, query) as response:
            return {} if response.status_code == 204 else _Fields(self._decoded(response.read()))

    def download(self, path: str, query: Json) -> Generator[bytes, None, None]:
        with self._answer("GET", path, None, query) as response:
            yield from response.iter_bytes()

    def file_back(
        self, path: str, upload: Content, query: Json, write: Callable[[bytes], object]
    ) -> Json:
        """Write the file that answers an upload, and return the summary from its header."""
        with self._answer("POST", path, upload, query) as response:
            if "Canon-Summary" not in response.headers:
                raise ServerError(f"{self._place} cannot give a file back: it needs an upgrade")
            for chunk in response.iter_bytes():
                write(chunk)
            return self._decoded(response.headers["Canon-Summary"].encode())

    def report(
        self, path: str, upload: Content = None, query: Json | None = None
    ) -> Generator[list[Json], None, None]:
        """The lines of a report, as they come. It ends with the summary, or raises."""
        with self._answer("POST", path, upload, query) as response:
            for lines in _whole_lines(response.iter_bytes()):
                batch = [self._decoded(line) for line in lines]
                last = batch[-1]  # the caller may change the list
                if last.keys() == {"error"}:
                    yield batch[:-1]
                    raise error_for(last["error"]["code"], last["error"]["detail"])
                yield batch
                if "summary" in last:
                    return
        raise Unavailable(f"the report from {self._place} was cut short")

    @contextmanager
    def _answer(
        self, method: str, path: str, content: Content, query: Json | None
    ) -> Iterator[httpx.Response]:
        kind = "application/json" if isinstance(content, bytes) else "application/octet-stream"
        if isinstance(content, Form):
            kind, content = f"multipart/form-data; boundary={content.boundary}", content.chunks
        try:
            request = self._http.build_request(
                method,
                self._url.copy_with(path=f"{self._url.path.rstrip('/')}/v{self.scheme}{path}"),
                content=content,
                params=_parameters(query or {}),
                headers=self._headers | ({} if content is None else {"Content-Type": kind}),
            )
        except (httpx.InvalidURL, UnicodeError) as error:
            raise InvalidInput(f"an option cannot be sent in a URL: {error}") from None
        try:
            retries = self._retries if isinstance(content, bytes | None) else 0
            with closing(self._send(request, retries)) as response:
                if not response.is_success:
                    raise self._refusal(response)
                yield response
        except httpx.RequestError as error:
            cause = str(error) or type(error).__name__
            raise Unavailable(f"the connection to {self._place} failed: {cause}") from error

    def _send(self, request: httpx.Request, retries: int) -> httpx.Response:
        """Every route is safe to repeat, so a server that asks for a pause gets one."""
        while True:
            response = self._http.send(request, stream=True)
            pause = response.headers.get("Retry-After", "")
            if retries <= 0 or response.status_code != 503 or not pause.isdecimal():
                return response
            response.close()
            retries -= 1
            time.sleep(min(float(pause), _LONGEST_PAUSE))

    def _refusal(self, response: httpx.Response) -> CanonError:
        status = response.status_code
        try:
            problem = msgspec.json.decode(response.read(), type=_Problem)
        except (msgspec.DecodeError, UnicodeError):
            detail = f"{self._place} answered {status} {response.reason_phrase}"
            if location := response.headers.get("Location"):
                detail += f", pointing to {location}"
            return error_for(None, detail, status)
        error = error_for(problem.code, problem.detail, status)
        error.add_note(f"HTTP {status}, request id {problem.request_id}")
        return error

    def _decoded(self, text: bytes) -> Json:
        try:
            return msgspec.json.decode(text, type=Json)
        except (msgspec.DecodeError, UnicodeError):
            raise ServerError(f"{self._place} does not answer as Canon Index does") from None


def collection_path(name: str) -> str:
    """Checked here, because a name such as `..` or `a/graphs/1` would reach another route."""
    if not _COLLECTION_NAME.fullmatch(name):
        raise InvalidInput(
            f"{name[:140]!r} cannot name a collection: use up to 128 letters, digits, '.', '_' "
            "and '-', starting with a letter or a digit"
        )
    return f"/collections/{name}"


def _checked_url(text: str) -> httpx.URL:
    try:
        url = httpx.URL(text)
        if url.scheme in ("http", "https") and url.host and (url.port or 0) < 1 << 16:
            return url
    except (httpx.InvalidURL, UnicodeError):
        pass
    raise InvalidInput("the server's URL must look like http://127.0.0.1:8000")


def _authorization(api_key: str | None) -> dict[str, str]:
    secret = (api_key or "").strip()
    if not (secret.isascii() and secret.isprintable()):
        raise InvalidInput("the API key holds characters that no key has")
    return {"Authorization": f"Bearer {secret}"} if secret else {}


def _parameters(query: Mapping[str, Any]) -> Json:
    """A list goes as JSON, which can be empty or have a comma in an item."""
    return {
        name: msgspec.json.encode(value).decode() if isinstance(value, list) else value
        for name, value in query.items()
        if value is not None
    }


def _whole_lines(chunks: Iterable[bytes]) -> Iterator[list[bytes]]:
    """Cut at line feeds only: a name may hold other characters that Unicode calls line ends."""
    rest = b""
    for chunk in chunks:
        *lines, rest = (rest + chunk).split(b"\n")
        if lines:
            yield lines
