"""Finds the header of someone else's table, and what each of its columns stands for."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache

from api.language.names import name_of
from api.language.wording import Language
from api.readers.cells.measures import DONG, KWH, MW, PRICE, Measure
from api.readers.cells.words import filled, fold, plain_words
from api.readers.grid import Cell, Row
from api.readers.statements.words import holds_data, is_passed_over
from api.readers.tables.headings import heading_of
from projections.differences.figures import MONEY
from projections.reconcile.chain import WORKED_FROM
from projections.settlement.span import LINES
from projections.settlement.tables import SCALES, SUBJECTS

KEYS = ("date", "period", "seller", "line", *filter(None, SUBJECTS.values()))
FIGURES = (*WORKED_FROM, "amount")
_ALSO = {
    "date": ("ngày", "day"),
    "period": ("chu kỳ", "chu kì", "ck"),
    "plant": ("nhà máy",),
    "buyer": ("đơn vị mua",),
    "line": ("khoản mục",),
    "amount": ("số tiền",),
}


def _by_label(names: tuple[str, ...]) -> dict[str, str]:
    """A label that two names share stands for neither."""
    labels = {name: {*(Language(code)(name_of(name)) for code in ("vi", "en")), *_ALSO.get(name, ())} for name in names}
    pairs = {(fold(label), name) for name, own in labels.items() for label in own}
    counts = Counter(label for label, _ in pairs)
    return {label: name for label, name in pairs if counts[label] == 1} | {fold(name): name for name in names}


@cache
def _columns() -> dict[str, str]:
    return _by_label((*KEYS, *FIGURES))


@cache
def _figures(of_money: bool) -> dict[str, str]:
    return _by_label(tuple(name for name in FIGURES if (name in MONEY) == of_money))


@cache
def _lines() -> dict[str, str]:
    return _by_label(LINES)


def _named(cell: Cell, names: dict[str, str]) -> str | None:
    """By its name or label, or by a name in brackets as in "Sản lượng đo đếm (Qmq)"."""
    heading, bracketed = heading_of(cell), re.findall(r"\((\w+)\)", plain_words(cell))
    codes = [fold(word) for word in bracketed if fold(word) not in ("kwh", "k", "q")]
    return next((names[text] for text in (heading.whole, heading.stem, *codes) if text in names), None)


def column_named(cell: Cell) -> str | None:
    """In English an energy and its payment may share a label, and then the unit tells them apart."""
    unit = re.search(r"\((vnd|[km]wh)\)$", plain_words(cell))
    return _named(cell, _columns()) or (_named(cell, _figures(unit[1] == "vnd")) if unit else None)


def line_named(cell: Cell) -> str | None:
    return _named(cell, _lines())


def line_titled(rows: Sequence[Row]) -> str | None:
    """The line that a title such as "Bảng 9. Thanh toán sai khác theo hợp đồng" names."""
    titles = (re.sub(r"^\w+ \d+[.:] ", "", text) for row in reversed(rows) for text in filled(row)[:1])
    return next(filter(None, map(line_named, titles)), None)


def is_result_header(row: Row, wholly: bool = False) -> bool:
    """Whether it names a figure. `wholly`: and every other heading is known too."""
    if holds_data(row) or len(texts := filled(row)) < 2:
        return False
    names = [column_named(text) for text in texts if not is_passed_over(text)]
    return not set(FIGURES).isdisjoint(names) and not (wholly and None in names)


def own_measure(column: str) -> Measure | None:
    if column in SCALES:
        return None if column == "k" else MW if column.endswith("_mw") else PRICE
    return DONG if column in MONEY or column == "amount" else KWH
