"""Knows a table by its title, whatever its case, accents, punctuation or number."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from api.layouts.forms.editions import every_layout
from api.layouts.forms.events import EVERY_TABLE, EventTable
from api.layouts.forms.fields import Layout
from api.readers.cells.words import filled, plain_words
from api.readers.grid import Row
from api.readers.statements.words import Folded, holds_data, patterns

_LONGEST = 600  # letters
_BEFORE = r"(?:(?:bang|table)(?:so)?\d+)?(?:bangke)?"
_NUMBERED = re.compile(r"(bang|table) ")
_AFTER = r"(?:thang|ngay|nam|\d)*"


class Title(NamedTuple):
    layout: Layout | EventTable
    names: dict[str, str]  # what it says in place of the layout's {buyer}, {plant}, {name} or {month}


@cache
def _titles() -> list[tuple[re.Pattern[str], Layout | EventTable]]:
    """The longest first, since one title may begin as another does."""
    layouts: list[Layout | EventTable] = [*every_layout(), *EVERY_TABLE]
    titled = [(layout.title, layout) for layout in layouts]
    titled += [(table.title_before_2025, table) for table in EVERY_TABLE if table.title_before_2025]
    found = [(pattern.removeprefix("bangke"), layout) for title, layout in titled for pattern in patterns(title)]
    found.sort(key=lambda each: -len(each[0]))
    # A title that ends with a name has no date after it: the 1 of P1 is the name's.
    return [(re.compile(_BEFORE + own + ("" if own.endswith(")") else _AFTER)), layout) for own, layout in found]


def title_in(row: Row) -> Title | None:
    if holds_data(row) or not 0 < len(texts := list(dict.fromkeys(filled(row)))) <= 2:
        return None
    # Its number may have a cell of its own, or a remark may stand beside it. A short first cell may be a heading.
    alone = _title(texts[0][:_LONGEST]) if _NUMBERED.match(plain_words(texts[0])) else None
    return _title(" ".join(texts)[:_LONGEST]) or alone


@lru_cache(maxsize=1_000)
def _title(text: str) -> Title | None:
    folded = Folded(text)
    for pattern, layout in _titles():
        if found := pattern.fullmatch(folded.text):
            names = {name: folded.typed(*found.span(name)).strip(" ,:") for name in found.groupdict()}
            return Title(layout, names)
    return None
