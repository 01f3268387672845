"""The `vwem` command. A command's module is loaded only when that command is run."""

import gc
import io
import logging
import os
import sys
from collections.abc import Callable, Sequence
from typing import Any

import typer

from api.cli.help import Command, Group, misuse
from api.cli.terminal import Warnings, chosen, language, notice, warn
from api.language.direction import in_reading_order
from api.language.wording import Lang
from api.tasks import index
from domain.errors import PROBLEMS_SHOWN, Refusal
from domain.messages import Message, Option, label

_ANYWHERE = ("--ledger", "--recorder", "--lang")
_LOCAL = "api.cli.local"
_SECTIONS = list(index.SECTIONS)
_LANGUAGES: dict[str, Lang] = {"vi": "vi", "en": "en"}


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"vwem-ledger {version('vwem-ledger')}")
        raise typer.Exit


def _shared_options() -> Callable[..., None]:
    """They are described here for the help page, and taken by `_take_shared_options` wherever they stand."""

    def described(flag: str, meaning: Message, **more: Any) -> Any:
        return typer.Option(None, flag, help=language()(meaning), show_default=False, **more)

    where = described("--ledger", label("A file or a PostgreSQL URL. By default VWEM_LEDGER, else ledger.db."))
    who = described("--recorder", label("Who is recording. By default VWEM_RECORDER, else your user name."))
    words = described("--lang", label("vi or en. By default VWEM_LANG, else the system's language."))
    release = described("--version", label("Print the version."), callback=_show_version)
    every = described("--all-problems", label("List all of a refusal's problems."))

    def options(
        ledger: str = where, recorder: str = who, lang: str = words, version: bool = release, all_problems: bool = every
    ) -> None:
        pass

    return options


def _take_shared_options(args: Sequence[str]) -> list[str]:
    """Returns the rest of the command line."""
    shared: dict[str, str] = {}
    rest: list[str] = []
    remaining = list(args)
    while remaining and remaining[0] != "--":
        arg = remaining.pop(0)
        flag, equals, value = arg.partition("=")
        if flag in _ANYWHERE and (equals or remaining):
            shared[flag] = value if equals else remaining.pop(0)
        elif arg == "--all-problems":
            shared[arg] = ""
        else:
            rest.append(arg)
    chosen.ledger = shared.get("--ledger")
    chosen.recorder = shared.get("--recorder")
    chosen.all_problems = "--all-problems" in shared
    chosen.lang = _LANGUAGES.get(shared.get("--lang", ""))
    if "--lang" in shared and not chosen.lang:
        unknown = Message("language.unknown", "{name!r} is not a language here. Choose vi or en.")
        raise Refusal(unknown.filled(name=shared["--lang"][:20]))
    return rest + remaining


def application(command: str = "") -> typer.Typer:
    """Only the tasks under the first word are loaded. The rest are there by name, for the help page."""
    words = language()
    about = label(
        "A settlement ledger for Vietnam's wholesale electricity market.\n\nExit status: 0 for success, 1 when a check "
        "finds something, 2 for refused input or missing facts, and 3 when a write was cut off and may have been "
        "recorded."
    )
    app = typer.Typer(
        callback=_shared_options(),
        help=words(about),
        cls=Group,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
    )
    parents = {"": app}
    tasks = index.listed(_LOCAL) | index.listed()
    for name, listed in sorted(tasks.items(), key=lambda item: _SECTIONS.index(item[1].section)):
        first, _, last = name.rpartition(" ")
        if first not in parents:
            parents[first] = typer.Typer(no_args_is_help=True, cls=Group)
            app.add_typer(parents[first], name=first, help=words(index.groups()[first]))
        function = _command(name) if (first or last) == command else lambda: None
        # Otherwise -500 would be taken for an option.
        settings = {"ignore_unknown_options": True} if name == "pay" else {}
        parents[first].command(last, cls=Command, help=words(listed.summary), context_settings=settings)(function)
    return app


def _command(name: str) -> Callable[..., None]:
    from api.cli.commands import command_for

    return command_for(index.load(name, _LOCAL) if name in index.listed(_LOCAL) else index.load(name))


def _tell(refusal: Refusal) -> None:
    """One mistake may fail a million rows, so only the first are listed unless all are asked for."""
    warn(refusal.worded(language(), None if chosen.all_problems else PROBLEMS_SHOWN))
    if len(refusal.details) > PROBLEMS_SHOWN and not chosen.all_problems:
        warn(Message("refusal.cut_short", "Add {option} to list every one.", option=Option("all_problems")))


def _invoke(args: list[str]) -> int:
    app = application(args[0] if args else "")
    if language().code == "en":
        app(args, prog_name="vwem")
    try:
        return int(app(args, prog_name="vwem", standalone_mode=False) or 0)
    except typer.Abort:
        return 1
    except Exception as error:
        if not hasattr(error, "format_message"):
            raise
        if type(error).__name__ != "NoArgsIsHelpError":
            warn(misuse(error))
        return 2


def _cannot_use(error: OSError) -> Message:
    path = str(error.filename2 or error.filename or "")
    failed = Message("file.unusable", "Cannot use {path}: {cause}.", path=path, cause=str(error.strerror or error))
    if isinstance(error, PermissionError) and os.name == "nt":
        return Message("file.in_excel", "{failed} If it is open in Excel, close it.", failed=failed)
    return failed


def run(args: Sequence[str]) -> int:
    """Runs one command line and returns its exit status."""
    try:
        rest = _take_shared_options(args)
        if rest[:1] != ["import"] and any(in_reading_order(arg) != arg for arg in args):  # an import has its own notice
            notice(
                Message(
                    "text.direction", "Characters that change the direction of text are dropped from what is recorded."
                )
            )
        return _invoke(rest)
    except SystemExit as ended:
        return int(ended.code or 0)
    except Refusal as refusal:
        from ledger.store.failures import UnknownOutcome

        _tell(refusal)
        return 3 if isinstance(refusal, UnknownOutcome) else 2
    except OSError as error:
        warn(_cannot_use(error))
        return 2


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # a Windows pipe would use the local code page
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # there is no linear algebra, and its threads are slow to start
    gc.set_threshold(200_000, 20, 100)  # a month makes millions of small objects, and hardly any cycles
    logging.getLogger("vwem").addHandler(Warnings())
    status = run(sys.argv[1:])
    gc.freeze()  # spares a last sweep of everything at exit
    sys.exit(status)
