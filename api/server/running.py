"""Runs the application until it is interrupted."""

import ipaddress
import socket
import webbrowser
from collections.abc import Sequence
from contextlib import suppress
from copy import deepcopy

import uvicorn
from fastapi import FastAPI
from uvicorn.config import LOGGING_CONFIG

from api.cli.common import notice, say
from api.server.application import create_app
from domain.access import Holder
from domain.errors import Refusal
from ledger import Ledger


def serve(
    ledger: Ledger,
    host: str = "127.0.0.1",
    port: int = 8000,
    links: Sequence[Holder] = (),
    open_browser: bool = False,
    cache_mb: int = 256,
    access_log: bool = False,
) -> None:
    """Prints a sign-in link for each of `links`, good until the server stops. Port 0 takes any free one."""
    if links and not is_loopback(host):
        raise Refusal("Sign-in links are for this computer only. To serve others, give them tokens.")
    app = create_app(ledger, cache_mb)
    with _listening(host, port) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # asyncio sets it only on sockets of its own
        address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
        if not is_loopback(host):
            notice("Other computers can reach this, and HTTP is not encrypted. Put a proxy with TLS in front.")
        say(f"The console is at {address}, and the API's reference at {address}/docs. Ctrl+C stops it.")
        ways_in = [f"{address}/sign-in/{app.state.sessions.new_link(holder)}" for holder in links]
        for holder, link in zip(links, ways_in, strict=True):
            say(f"  Sign in as {f'{holder.role} {holder.participant}'.strip()}: {link}")
        print(end="", flush=True)
        if open_browser:
            webbrowser.open(next(iter(ways_in), address))
        with suppress(KeyboardInterrupt):
            uvicorn.Server(_config(app, access_log)).run([listener])


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def _listening(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (while")[0]
        raise Refusal(f"Cannot listen on {host}, port {port}: {cause}. Choose another with --host or --port.") from None


def _config(app: FastAPI, access_log: bool) -> uvicorn.Config:
    logs = deepcopy(LOGGING_CONFIG)
    logs["handlers"]["access"]["stream"] = "ext://sys.stderr"
    logs["loggers"]["uvicorn.error"]["level"] = "WARNING"
    return uvicorn.Config(
        app, log_config=logs, access_log=access_log, server_header=False, timeout_graceful_shutdown=10
    )
