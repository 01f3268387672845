"""Runs the application until it is interrupted."""

import ipaddress
import socket
from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import deepcopy

import uvicorn
from fastapi import FastAPI
from uvicorn.config import LOGGING_CONFIG

from api.server.application import create_app
from domain.access import Holder
from domain.errors import Refusal
from domain.messages import Message, Option
from ledger import Ledger


def serve(
    ledger: Ledger,
    announce: Callable[[str, list[str]], None],
    host: str = "127.0.0.1",
    port: int = 8000,
    links: Sequence[Holder] = (),
    cache_mb: int = 256,
    access_log: bool = False,
) -> None:
    """`announce` gets the address, and a sign-in link for each of `links`. Port 0 takes any free one."""
    if links and not is_loopback(host):
        raise Refusal(
            Message("serve.links", "Sign-in links are for this computer only. To serve others, give them tokens.")
        )
    app = create_app(ledger, cache_mb)
    with _listening(host, port) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # asyncio sets it only on sockets of its own
        address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
        announce(address, [f"{address}/sign-in/{app.state.sessions.new_link(holder)}" for holder in links])
        with suppress(KeyboardInterrupt):
            uvicorn.Server(_config(app, access_log)).run([listener])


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


def _config(app: FastAPI, access_log: bool) -> uvicorn.Config:
    logs = deepcopy(LOGGING_CONFIG)
    logs["handlers"]["access"]["stream"] = "ext://sys.stderr"
    logs["loggers"]["uvicorn.error"]["level"] = "WARNING"
    return uvicorn.Config(
        app, log_config=logs, access_log=access_log, server_header=False, timeout_graceful_shutdown=10
    )
