"""Prints for a person, in that person's language."""

import json
import logging
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal

from api.language.direction import in_reading_order
from api.language.wording import Lang, Language
from api.layouts.view import Bare, Block, Cell, Details, Lines, Link, Notices, Table, Verdict
from domain.messages import Message, Text, label


@dataclass
class Chosen:
    """The options that every command takes."""

    ledger: str | None = None
    recorder: str | None = None
    all_problems: bool = False
    lang: Lang | None = None  # only as --lang gave it: without that, a document is Vietnamese


chosen = Chosen()


def language() -> Language:
    return Language(chosen.lang or _system_language())


def _system_language() -> Lang:
    for variable in ("VWEM_LANG", "LC_ALL", "LC_MESSAGES", "LANG"):
        if named := os.environ.get(variable, "").strip():
            return "vi" if named.lower().startswith("vi") else "en"
    if sys.platform == "win32":
        import ctypes

        primary_language = ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF
        return "vi" if primary_language == 0x2A else "en"
    return "en"


def _printable(text: object) -> str:
    """A file's name or cell could hold a terminal's control codes."""
    words = in_reading_order(language()(text))
    return "".join(c if c == "\n" or c >= "\xa0" or " " <= c <= "~" else "\ufffd" for c in words)


def say(text: Text = "") -> None:
    print(_printable(text))


def warn(text: Text) -> None:
    print(_printable(text), file=sys.stderr)


def notice(*lines: Text) -> None:
    for line in lines:
        warn(label("Notice: {text}", text=line))


class Warnings(logging.Handler):
    """Says what the ledger logs, such as a wait for its lock."""

    def emit(self, record: logging.LogRecord) -> None:
        warn(record.msg if isinstance(record.msg, Message) else record.getMessage())


def print_json(value: object) -> None:
    """Decimals and dates become strings, so that no number passes through a float."""
    print(json.dumps(value, default=str, indent=2 if sys.stdout.isatty() else None))


def draw(blocks: Iterable[Block]) -> None:
    after_table = False
    for block in blocks:
        if after_table and not isinstance(block, Notices):
            say()
        after_table = isinstance(block, Table) or (after_table and isinstance(block, Notices))
        _draw(block)


def _draw(block: Block) -> None:
    if isinstance(block, Table | Details | Lines) and block.title:
        say(block.title)
    match block:
        case Message():
            say(block)
        case Verdict() | Bare():
            say(block.text)
        case Notices():
            notice(*block.items)
        case Lines():
            for line in block.items:
                say(f"  {_printable(line)}")
        case Details():
            for name, value in block.items:
                say(f"  {_printable(name)}: {_cell(value)}")
        case Table():
            _draw_table(block)


def _cell(cell: Cell) -> str:
    value = cell.text if isinstance(cell, Link) else cell
    if isinstance(value, int | Decimal):
        return language().value(value, ",")
    return "" if value is None else _printable(value)


def _draw_table(table: Table) -> None:
    """Nothing is cut short, since a cut figure is a wrong one."""
    headings = [_printable(column) for column in table.columns]
    rows = [[_cell(cell) for cell in row] for row in (*table.rows, table.total) if row]
    widths = [max(map(len, cells)) for cells in zip(headings, *rows, strict=True)]
    to_the_right = table.figure_columns()
    for row in (headings, ["─" * width for width in widths], *rows):
        cells = zip(row, widths, to_the_right, strict=True)
        print("  ".join(cell.rjust(width) if right else cell.ljust(width) for cell, width, right in cells).rstrip())


@contextmanager
def progress(doing: Text, quiet: bool = False) -> Iterator[Callable[[object], None]]:
    """A spinner on a terminal, with a function that says how far the work has come."""
    if quiet or not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.text import Text as Unstyled

    with Console(stderr=True).status(Unstyled(_printable(doing))) as status:
        yield lambda detail: status.update(Unstyled(f"{_printable(doing)}: {_printable(detail)}"))
