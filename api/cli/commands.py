"""Makes a command from a task's signature, and runs the task for it."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from glob import glob
from inspect import Parameter, Signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from api.cli.terminal import chosen, draw, language, print_json, progress, say
from api.layouts.view import Notices, Verdict
from api.tasks.arguments import Field
from api.tasks.files import SentFile
from api.tasks.task import Task
from domain.errors import Refusal
from domain.messages import Message, Option, label

if TYPE_CHECKING:
    from ledger import Ledger


def ledger_location() -> str:
    """An empty --ledger is usually a script's unset variable, and must not fall back on another ledger."""
    if chosen.ledger is not None and not chosen.ledger.strip():
        empty = Message("ledger.unnamed", "{option} is empty. Give a file's path or a PostgreSQL URL.")
        raise Refusal(empty.filled(option=Option("ledger")))
    return chosen.ledger or os.environ.get("VWEM_LEDGER") or "ledger.db"


def open_ledger(create: bool = False) -> "Ledger":
    from ledger import Ledger

    return Ledger(ledger_location(), recorder=chosen.recorder or os.environ.get("VWEM_RECORDER"), create=create)


def command_for(task: Task[..., Any]) -> Callable[..., None]:
    def command(**given: Any) -> None:
        _run(task, given)

    parameters = [*map(_parameter, task.fields), *_shared_parameters(task)]
    vars(command)["__signature__"] = Signature(parameters)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def _parameter(field: Field) -> Parameter:
    """All but a switch is taken as text, so that every door refuses a bad value in the same words."""
    about = field.about
    kind: Any = bool if field.type is bool else list[str] if field.many else str
    metavar = about.metavar or "|".join(field.choices) or None
    help_text = language()(about.help or about.title)
    if about.positional:
        shown = metavar if field.required or not metavar else f"[{metavar}]"
        described = typer.Argument(metavar=shown, help=help_text, show_default=False)
    else:
        flags = about.flags or ("--" + (about.alias or field.name).replace("_", "-"),)
        described = typer.Option(*flags, metavar=metavar, help=help_text, show_default=False)
    if field.required:
        return _keyword(field.name, Annotated[kind, described], Parameter.empty)
    return _keyword(field.name, Annotated[kind | None, described], None)


def _shared_parameters(task: Task[..., Any]) -> list[Parameter]:
    words = language()
    shared = []
    if task.reads_as_of:
        meaning = words(label("Read the ledger as it stood at a position or a time."))
        shared.append(_keyword("as_of", Annotated[str | None, typer.Option(metavar="POSITION", help=meaning)], None))
    if task.engines:
        meaning = words(label("Work it out as this engine version did. The latest by default."))
        shared.append(_keyword("engine", Annotated[int | None, typer.Option(metavar="N", help=meaning)], None))
    if task.sent_type is not None:
        meaning = words(label("Print JSON, for scripts."))
        shared.append(_keyword("as_json", Annotated[bool, typer.Option("--json", help=meaning)], False))
    return shared


def _keyword(name: str, annotation: object, default: object) -> Parameter:
    return Parameter(name, Parameter.KEYWORD_ONLY, annotation=annotation, default=default)


def _run(task: Task[..., Any], given: dict[str, Any]) -> None:
    from api.tasks.caller import Caller

    arguments = {field.name: _value(field, given[field.name]) for field in task.fields}
    with ExitStack() as opened, progress(task.title, quiet=task.streams) as step:
        caller = Caller.at_terminal(lambda: opened.enter_context(open_ledger(task.creates)).context, step, language())
        result = task.run(caller, arguments, given.get("as_of"), given.get("engine"))
        blocks = task.shown(result)
        printed = task.printed(result, language()) if given.get("as_json") else None
    if given.get("as_json"):
        draw(block for block in blocks if isinstance(block, Notices))
        print_json(printed)
    else:
        draw(blocks)
        for output in (arguments[field.name] for field in task.fields if field.is_output):
            if output and output.written:
                say(Message("file.written", "Wrote {path}.", path=str(output.path)))
    if any(isinstance(block, Verdict) and not block.good for block in blocks):
        raise typer.Exit(1)


def _value(field: Field, given: Any) -> Any:
    if given is None:
        return None
    if field.is_file:
        return [_file(path) for typed in given for path in expanded(typed)] if field.many else _file(given)
    if field.about.writes:
        from api.cli.outputs import PathOutput

        return PathOutput(Path(given), field.about.writes, chosen.lang or "vi")
    return given


def expanded(pattern: str, on_windows: bool = os.name == "nt") -> list[str]:
    """Windows leaves wildcards to the program. A bracket is only a bracket there."""
    if not on_windows or not {"*", "?"} & set(pattern):
        return [pattern]
    return sorted(glob(pattern.replace("[", "[[]"))) or [pattern]  # noqa: PTH207


def _file(path: str) -> SentFile:
    return SentFile(Path(path).name, Path(path))
