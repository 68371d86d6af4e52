"""Run the service until it is told to stop."""

import atexit
import logging
import os
import signal
import socket
import sys
from functools import partial
from ipaddress import ip_address
from tempfile import TemporaryDirectory

import uvicorn

from canon_core import engine
from canon_core.errors import CanonError
from canon_service.api import logs, metrics
from canon_service.api.application import create_app
from canon_service.api.protocol import BoundedProtocol
from canon_service.api.routes.status import VERSION
from canon_service.api.supervisor import supervise
from canon_service.registry import Registry
from canon_service.settings import Settings

_log = logging.getLogger("canon")


class CannotServe(CanonError):
    code = "cannot_serve"


def serve(settings: Settings) -> None:
    """Migrate the database, serve, and return once SIGTERM or SIGINT has drained the requests.

    Raises CanonError, before it listens, if the database or the address cannot be used.
    """
    _start_logging(settings)
    with Registry(settings.database_url) as registry:
        has_keys = registry.keys.in_use()
    family, address = listening_address(settings, has_keys)
    with _listen(family, address, settings.port) as listener:
        _announce(listener, has_keys)
        if settings.workers == 1:
            _serve_here(settings, listener)
        else:
            with TemporaryDirectory(prefix="canon-metrics-") as directory:
                os.environ[metrics.SHARED_DIRECTORY] = directory
                supervise(partial(_serve_here, settings, listener), settings.workers)
    _log.info("stopped")
    logs.flush()


def listening_address(settings: Settings, has_keys: bool) -> tuple[socket.AddressFamily, str]:
    """The address that `settings.host` names. Raises CannotServe if it is unsafe to serve there."""
    try:
        found = socket.getaddrinfo(settings.host.strip("[]"), None, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError) as error:
        raise CannotServe(f"the host {settings.host!r} has no address: {error}") from None
    family, *_, place = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    address = str(place[0])
    if not (has_keys or settings.allow_anonymous or ip_address(address).is_loopback):
        raise CannotServe(
            f"anyone who can reach {settings.host} could read and delete everything: make an API "
            "key first (canon keys create), or pass --allow-anonymous (CANON_ALLOW_ANONYMOUS=1)"
        )
    return family, address


def _listen(family: socket.AddressFamily, address: str, port: int) -> socket.socket:
    try:
        return socket.create_server((address, port), family=family, backlog=2048)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise CannotServe(f"cannot listen on {address} port {port}: {cause}") from None


def _announce(listener: socket.socket, has_keys: bool) -> None:
    address, port = listener.getsockname()[:2]
    url = f"http://[{address}]:{port}" if ":" in address else f"http://{address}:{port}"
    logs.write("info", f"Canon Index {VERSION} is serving at {url}", engine=engine.NAME)
    if engine.NAME != "kernel":
        _log.warning(
            "the compiled kernel is missing, so the reference engine runs: the keys are the same "
            "but come far more slowly; install again with a C++ compiler"
        )
    if not has_keys and not ip_address(address).is_loopback:
        _log.warning("there are no API keys: anyone who can reach this port may read and write")


def _serve_here(settings: Settings, listener: socket.socket) -> None:
    _start_logging(settings)
    # Threads that read a file hold the interpreter; a request should not wait 5 ms for each turn.
    sys.setswitchinterval(0.001)
    config = uvicorn.Config(
        create_app(settings),
        workers=1,
        http=BoundedProtocol,
        lifespan="on",
        ws="none",
        log_config=None,
        access_log=False,
        proxy_headers=bool(settings.trusted_proxies),
        forwarded_allow_ips=list(settings.trusted_proxies),
        server_header=False,
        timeout_keep_alive=75,  # longer than the clients and proxies that reuse connections
        timeout_graceful_shutdown=settings.drain_timeout,
    )
    server = uvicorn.Server(config)
    # Having drained, uvicorn raises the signal again, for whichever handler was there before it.
    for stop in signal.SIGINT, signal.SIGTERM:
        signal.signal(stop, lambda *_: setattr(server, "should_exit", True))
    server.run([listener])
    logs.flush()


def _start_logging(settings: Settings) -> None:
    logs.configure(settings.log_level)
    atexit.register(logs.flush)
