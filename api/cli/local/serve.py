"""Starting the server."""

import webbrowser
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from api.cli.commands import open_ledger
from api.cli.terminal import draw, notice, say
from api.server import running
from api.server.running import Settings
from api.tasks.arguments import Argument
from api.tasks.auditing.audit import Checkpoints, Expected, PublicKey
from api.tasks.auditing.bundles import BUNDLE_IN, open_file
from api.tasks.caller import Caller
from api.tasks.files import SentFile
from api.tasks.roles import INSIDERS, OPERATOR
from api.tasks.task import task
from domain.access import Holder
from domain.messages import Action, Message, Option, Term, joined, label
from ledger import Ledger
from ledger.access.tokens import tokens

Port = Annotated[int, Argument(label("Port"), label("8000 by default. 0 takes any free port."), "N")]
_ANY_PORT = Argument(label("Port"), label("Any free port by default."), "N")
_HOST = Argument(label("Host"), label("The address to listen on. 127.0.0.1 by default."))
_SIGN_IN = Argument(label("Sign in"), label("Print a link that signs you in as the operator, on this computer only."))
_CACHE = Argument(label("Cache"), label("The most memory that cached results may take. 256 by default."), "N")
_WORKERS = Argument(label("Workers"), label("How many processes answer requests. 1 by default."), "N")
_LOG = Argument(label("Access log"), label("Log every request to standard error."))
_NO_BROWSER = Argument(label("No browser"), label("Only print the link that signs you in."))


@task(
    "serve",
    label("Serve"),
    label("Serve the web console, and the HTTP API under /api/v1."),
    "ledger",
    OPERATOR,
    only_local=True,
    streams=True,
)
def serve(
    _: Caller,
    host: Annotated[str, _HOST] = "127.0.0.1",
    port: Port = 8000,
    workers: Annotated[int, _WORKERS] = 1,
    sign_in: Annotated[bool, _SIGN_IN] = False,
    cache_mb: Annotated[int, _CACHE] = 256,
    access_log: Annotated[bool, _LOG] = False,
) -> None:
    with open_ledger(create=True) as ledger:
        if not ledger.head().position:
            empty = Message("serve.empty", "The ledger is empty. If you meant another, name it with {option}.")
            notice(empty.filled(option=Option("ledger")))
        if not sign_in and not tokens(ledger.context):
            locked = Message("serve.no_tokens", "Nobody can sign in yet. Run {action}, or serve with {option}.")
            notice(locked.filled(action=Action("token create"), option=Option("sign_in")))
        links = [Holder("operator", name=ledger.context.recorder)] if sign_in else []
        run_server(ledger, Settings(host, port, workers, cache_mb, access_log), links)


@task(
    "open",
    label("Open an audit bundle"),
    label("Verify a bundle, and show it read-only in the console."),
    "audit",
    INSIDERS,
    only_local=True,
    streams=True,
)
def open_in_console(
    caller: Caller,
    file: Annotated[SentFile, BUNDLE_IN],
    checkpoint: Checkpoints = None,
    public_key: PublicKey = None,
    expect: Expected = None,
    port: Annotated[int, _ANY_PORT] = 0,
    no_browser: Annotated[bool, _NO_BROWSER] = False,
) -> None:
    opened = open_file(caller, file, checkpoint, public_key, expect)
    draw(open_file.shown(opened))
    ledger = object.__new__(Ledger)  # it has been verified, and need not be read again
    ledger.context = opened.context
    run_server(ledger, Settings(port=port), [Holder("auditor")], open_browser=not no_browser, first_page="/audit")


@task(
    "start",
    label("Start"),
    label("Open the console in your browser, signed in, on your own ledger."),
    "ledger",
    OPERATOR,
    only_local=True,
    streams=True,
)
def start(_: Caller, port: Annotated[int, _ANY_PORT] = 0) -> None:
    with open_ledger(create=True) as ledger:
        say(label("Your ledger is {path}. Keep a copy of it.", path=_shown(ledger.location)))
        owner = Holder("operator", name=ledger.context.recorder)
        run_server(ledger, Settings(port=port), [owner], open_browser=True, first_page="/start")


def _shown(location: str) -> str:
    """A database's address may hold a password."""
    return "PostgreSQL" if "://" in location else str(Path(location).resolve())


def run_server(
    ledger: Ledger, settings: Settings, links: Sequence[Holder], open_browser: bool = False, first_page: str = ""
) -> None:
    """Prints a sign-in link for each of `links`, good until the server stops."""

    def announce(address: str, ways_in: list[str]) -> None:
        ways_in = [f"{link}?next={first_page}" for link in ways_in] if first_page else ways_in
        if not running.is_loopback(settings.host):
            notice(
                Message(
                    "serve.exposed",
                    "Other computers can reach this, and HTTP is not encrypted. Put a proxy with TLS in front.",
                )
            )
        say(
            label(
                "The console is at {address}, and the API's reference at {address}/docs. Ctrl+C stops it.",
                address=address,
            )
        )
        for holder, link in zip(links, ways_in, strict=True):
            who = joined([Term(holder.role), holder.participant])
            say(joined([" ", label("Sign in as {who}: {link}", who=who, link=link)]))
        print(end="", flush=True)
        if open_browser:
            webbrowser.open(next(iter(ways_in), address))

    running.serve(ledger, settings, links, announce)
