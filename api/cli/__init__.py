"""The `vwem` command. A command's module is loaded only when that command is run."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from api.cli.common import chosen, notice, warn
from api.language.direction import in_reading_order
from domain.errors import PROBLEMS_SHOWN, Refusal

# Each module's commands, in the order of the help page.
MODULES = {
    "demo": ("demo",),
    "templates": ("template",),
    "importing": ("import",),
    "metering": ("check", "estimate"),
    "settling": ("dispatch", "settle"),
    "invoicing": ("issue", "invoices"),
    "documents": ("statement", "statements", "invoice"),
    "payments": ("pay", "reverse", "balance", "balances", "offset", "journal"),
    "disputes": ("dispute",),
    "confirmations": ("event",),
    "calendar": ("calendar", "timetable"),
    "planning": ("plan",),
    "explain": ("explain",),
    "diff": ("diff",),
    "reconcile": ("reconcile",),
    "audit": ("audit", "export", "verify"),
    "checkpoints": ("keygen", "checkpoint"),
    "direct_purchase": ("dppa",),
    "history": ("head", "history", "log"),
    "serve": ("serve", "token"),
    "maintenance": ("copy", "reindex"),
}
_ANYWHERE = ("--ledger", "--recorder")


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"vwem-ledger {version('vwem-ledger')}")
        raise typer.Exit


def _options(
    ledger: Annotated[
        str | None, typer.Option(help="A file or a PostgreSQL URL. By default VWEM_LEDGER, else ledger.db.")
    ] = None,
    recorder: Annotated[
        str | None, typer.Option(help="Who is recording. By default VWEM_RECORDER, else your user name.")
    ] = None,
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Print the version.")] = False,
    all_problems: Annotated[bool, typer.Option("--all-problems", help="List all of a refusal's problems.")] = False,
) -> None:
    """A settlement ledger for Vietnam's wholesale electricity market.

    Exit status: 0 for success, 1 when a check finds something, 2 for refused input or missing facts,
    and 3 when a write was cut off and may have been recorded.
    """
    chosen.ledger = ledger
    chosen.recorder = recorder
    chosen.all_problems = all_problems


def _split(args: Sequence[str]) -> tuple[list[str], list[str]]:
    """The options that every command takes, wherever they stand; and the rest."""
    shared: list[str] = []
    rest: list[str] = []
    remaining = list(args)
    while remaining and remaining[0] != "--":
        arg = remaining.pop(0)
        if arg in _ANYWHERE and remaining:
            shared += [arg, remaining.pop(0)]
        elif arg == "--all-problems":
            shared.append(arg)
        else:
            (shared if arg.startswith(tuple(f"{name}=" for name in _ANYWHERE)) else rest).append(arg)
    return shared, rest + remaining


def application(command: str = "") -> typer.Typer:
    app = typer.Typer(callback=_options, add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    for module in [module for module, names in MODULES.items() if command in names] or MODULES:
        app.add_typer(import_module(f"api.cli.{module}").commands)
    return app


def _told(refusal: Refusal) -> str:
    """One mistake may fail a million rows, so only the first are listed unless all are asked for."""
    if len(refusal.problems) <= PROBLEMS_SHOWN:
        return str(refusal)
    if not chosen.all_problems:
        return f"{refusal}\nAdd --all-problems to list every one."
    return "\n".join([refusal.summary, *(f"  - {problem}" for problem in refusal.problems)])


def run(args: Sequence[str]) -> int:
    """Runs one command line and returns its exit status."""
    shared, rest = _split(args)
    if rest[:1] != ["import"] and any(in_reading_order(arg) != arg for arg in args):  # an import has its own notice
        notice("Characters that change the direction of text are dropped from what is recorded.")
    try:
        application(rest[0] if rest else "")([*shared, *rest], prog_name="vwem")
    except SystemExit as ended:
        return int(ended.code or 0)
    except Refusal as refusal:
        from ledger.store.failures import UnknownOutcome

        warn(_told(refusal))
        return 3 if isinstance(refusal, UnknownOutcome) else 2
    except OSError as error:
        hint = " If it is open in Excel, close it." if isinstance(error, PermissionError) and os.name == "nt" else ""
        warn(f"Cannot use {error.filename2 or error.filename or 'a file'}: {error.strerror or error}.{hint}")
        return 2
    return 0


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # a Windows pipe would use the local code page
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # there is no linear algebra, and its threads are slow to start
    gc.set_threshold(200_000, 20, 100)  # a month makes millions of small objects, and hardly any cycles
    status = run(sys.argv[1:])
    gc.freeze()  # spares a last sweep of everything at exit
    sys.exit(status)
