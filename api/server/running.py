"""Runs the application until it is interrupted."""

import ipaddress
import json
import os
import secrets
import socket
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from tempfile import TemporaryDirectory

import uvicorn
from fastapi import FastAPI
from uvicorn.supervisors import Multiprocess

from api.server.application import create_app
from api.server.observing import SHARED_METRICS
from api.web.sessions import Sessions
from domain.access import Holder
from domain.errors import Refusal
from domain.messages import Message, Option
from ledger import Ledger

MOST_WORKERS = 61  # Windows cannot wait on more processes
_SETTINGS = "VWEM_WORKER_SETTINGS"


@dataclass(frozen=True)
class Settings:
    host: str = "127.0.0.1"
    port: int = 8000  # 0 takes any free one
    workers: int = 1
    cache_mb: int = 256  # for each worker
    access_log: bool = False


def serve(
    ledger: Ledger, settings: Settings, links: Sequence[Holder], announce: Callable[[str, list[str]], None]
) -> None:
    """`announce` gets the address, and a sign-in link for each of `links`."""
    host = settings.host
    if links and not is_loopback(host):
        raise Refusal(
            Message("serve.links", "Sign-in links are for this computer only. To serve others, give them tokens.")
        )
    if not 1 <= settings.workers <= MOST_WORKERS:
        raise Refusal(
            Message("workers.out_of_range", "The number of workers must be from 1 to {most}.", most=MOST_WORKERS)
        )
    if settings.workers > 1 and not ledger.context.scratch.is_shared():
        alone = Message(
            "serve.no_scratch", "Workers share a scratch folder, and none can be written. Name one in VWEM_SCRATCH."
        )
        raise Refusal(alone)
    run = secrets.token_hex()
    sessions = Sessions(ledger.context.scratch, run)
    app = create_app(ledger, settings.cache_mb, settings.access_log, run) if settings.workers == 1 else None
    with _listening(host, settings.port) as listener, suppress(KeyboardInterrupt):
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # asyncio sets it only on sockets of its own
        address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
        announce(address, [f"{address}/sign-in/{sessions.new_link(holder)}" for holder in links])
        if app:
            uvicorn.Server(_config(app)).run([listener])
        else:
            _run_workers(ledger, settings, run, listener)


def _run_workers(ledger: Ledger, settings: Settings, run: str, listener: socket.socket) -> None:
    with TemporaryDirectory(prefix="vwem-metrics-") as metrics:
        os.environ[SHARED_METRICS] = metrics
        os.environ[_SETTINGS] = json.dumps([ledger.location, settings.cache_mb, settings.access_log, run])
        Multiprocess(_config(f"{__name__}:worker_app", factory=True, workers=settings.workers), [listener]).run()


def worker_app() -> FastAPI:
    location, cache_mb, access_log, run = json.loads(os.environ[_SETTINGS])
    return create_app(Ledger(location, create=False), cache_mb, access_log, run)


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def _listening(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError, TypeError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        busy = Message(
            "serve.cannot_listen", "Cannot listen on {host}, port {port}: {cause}. Choose another with {options}."
        )
        raise Refusal(
            busy.filled(host=host, port=port, cause=cause, options=[Option("host"), Option("port")])
        ) from None


def _config(app: FastAPI | str, factory: bool = False, workers: int = 1) -> uvicorn.Config:
    return uvicorn.Config(
        app,
        factory=factory,
        workers=workers,
        log_level="warning",
        access_log=False,  # its lines would hold whole addresses
        server_header=False,
        timeout_graceful_shutdown=10,
        timeout_worker_healthcheck=60,  # a worker that is settling a month may be slow to answer
    )
