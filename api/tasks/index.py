"""Finds the tasks without loading them, so that a command loads only its own module."""

import re
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from domain.messages import Message, label

if TYPE_CHECKING:
    from api.tasks.task import Task

Section = Literal["facts", "settlement", "procedure", "money", "audit", "planning", "scheduling", "oversight", "ledger"]
SECTIONS: dict[Section, Message] = {
    "facts": label("Market data"),
    "settlement": label("Settlement"),
    "procedure": label("Procedure"),
    "money": label("Payments and books"),
    "audit": label("Audit"),
    "planning": label("Planning"),
    "scheduling": label("Scheduling"),
    "oversight": label("Oversight"),
    "ledger": label("Ledger"),
}
TASKS: "dict[str, Task[..., Any]]" = {}  # those whose modules have been loaded
LOCAL_TASKS: "dict[str, Task[..., Any]]" = {}  # one with a served task's name stands in for it as the command
_LABEL = r'label\(\s*"([^"]+)",?\s*\)'
_TASK = re.compile(rf'^@?task\(\s*"([^"]+)",\s*{_LABEL},\s*{_LABEL},\s*"(\w+)"', re.MULTILINE)
_GROUP = re.compile(rf'^group\(\s*"([^"]+)",\s*{_LABEL}', re.MULTILINE)


class Listed(NamedTuple):
    module: str
    title: Message
    summary: Message
    section: Section


@cache
def _sources(package: str = "api.tasks") -> dict[str, str]:
    folder = Path(__file__).parents[2].joinpath(*package.split("."))
    paths = sorted(folder.rglob("*.py"))
    modules = (".".join((package, *path.relative_to(folder).with_suffix("").parts)) for path in paths)
    return {module: path.read_text(encoding="utf-8") for module, path in zip(modules, paths, strict=True)}


@cache
def listed(package: str = "api.tasks") -> dict[str, Listed]:
    return {
        name: Listed(module, Message("label", title), Message("label", summary), section)
        for module, source in _sources(package).items()
        for name, title, summary, section in _TASK.findall(source)
    }


def groups() -> dict[str, Message]:
    found = (match for source in _sources().values() for match in _GROUP.findall(source))
    return {name: Message("label", summary) for name, summary in found}


def load(name: str, package: str = "api.tasks") -> "Task[..., Any]":
    import_module(listed(package)[name].module)
    return (TASKS if package == "api.tasks" else LOCAL_TASKS)[name]


def served_tasks() -> list["Task[..., Any]"]:
    return [task for task in map(load, listed()) if not task.only_local]
