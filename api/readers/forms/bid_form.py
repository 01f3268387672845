"""The bid form of Circular 45, Appendix 2: a block of columns for each unit, side by side.

A block has its date, plant and unit on top, then one price for each band for the whole day, then a row for each
period with Pmin, the declared MW and each band's MW, and last the two ramp rates.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import partial

from api.readers.cells.measures import MW, PRICE, RAMP, Measure
from api.readers.cells.words import DASHES, Unreadable, filled, fold, plain_words, text_of
from api.readers.forms.named_columns import CellFault
from api.readers.forms.register import Register
from api.readers.grid import Cell, Grid, Row, column_letter
from api.readers.reading import Reading
from api.readers.tables.headings import heading_of
from api.readers.tables.values import read_slots
from domain.errors import Refusal
from domain.facts.bids import MOST_BANDS, NOT_GIVEN, Bid, BidSubmitted
from domain.facts.fact import Entry
from domain.facts.registry import UnitRegistered

_RAMPS = ("tocdotang", "tocdogiam")
_LABEL = re.compile(r"^(ten )?(nmd|nha may( dien)?|to may( dien)?) ?:? ?")
_PRICE_LABEL = re.compile(r"^(muc gia \d+ ?(:|$)|gia chao.*|nguong.*)")
Numbered = list[tuple[int, Row]]


def is_bid_form(grid: Grid) -> bool:
    return any(_blocks(row) for row in grid.head) and any(
        fold(cell).startswith(("nguongcongsuat", "khoangcongsuat")) for row in grid.head for cell in row[:100]
    )


def _blocks(row: Row) -> list[int]:
    """The columns at which Pmin stands beside the declared MW."""
    stems = [heading_of(cell).stem for cell in row[:500]]
    return [at for at in range(1, len(stems) - 1) if stems[at : at + 2] == ["pmin", "congsuatcongbo"]]


def read_bid_form(grid: Grid, reading: Reading) -> None:
    for above, (number, titles), below in _forms(grid):
        starts = _blocks(titles)
        width = max(len(row) for _, row in (*above, *below, (number, titles)))
        for start, end in zip(starts, [*starts[1:], width], strict=True):
            block = _Block(grid, reading, range(start, end), starts[0] - 1, number)
            with reading.at(grid, number, column_letter(start)):
                block.read(above, below)


def _forms(grid: Grid) -> Iterator[tuple[Numbered, tuple[int, Row], Numbered]]:
    """A sheet may hold several forms, one below another. Each ends with its ramp rates."""
    rows = [(number, row) for number, row in grid.numbered() if filled(row)]
    headers, top = [at for at, (_, row) in enumerate(rows) if _blocks(row)], 0
    for header, following in zip(headers, [*headers[1:], len(rows)], strict=True):
        ramps = [at for at in range(header, following) if any(fold(cell).startswith(_RAMPS) for cell in rows[at][1])]
        end = ramps[-1] + 1 if ramps and following < len(rows) else following
        yield rows[top:header], rows[header], rows[header + 1 : end]
        top = end


@dataclass
class _Block:
    grid: Grid
    reading: Reading
    columns: range
    period_column: int
    header_row: int

    def read(self, above: Numbered, below: Numbered) -> None:
        periods = [(number, row) for number, row in below if self._is_period(row)]
        if not periods:
            return  # the printed form has room for more units than a plant may have
        price_row, prices = self._prices(above)
        heading = [text for number, row in above if number != price_row for text in filled(self._own(row, 0))]
        ramps = [self._ramp(label, below) for label in _RAMPS]
        bids: dict[int, tuple[Bid, int]] = {}
        for number, row in periods:
            try:
                self._add_bid(bids, number, row, prices, ramps)
            except CellFault as fault:
                self.reading.problem(self.grid.place(number, fault.column), fault)
        self.reading.waiting.append(partial(self._entries, heading, _day_in(heading, self.reading), bids))

    def _own(self, row: Row, first: int | None = None) -> Row:
        """The block's cells. With `first`, the leftmost block also has what stands in the margin."""
        is_leftmost = self.columns.start == self.period_column + 1
        start = first if first is not None and is_leftmost else self.columns.start
        return [*row, *[""] * (self.columns.stop - len(row))][start : self.columns.stop]

    def _is_period(self, row: Row) -> bool:
        if any(fold(cell).startswith(_RAMPS) for cell in row):
            return False
        own = filled(self._own(row))
        return bool(own) and any(text[0].isdigit() for text in (*own, *filled(row[: self.period_column + 1])))

    def _prices(self, above: Numbered) -> tuple[int, list[int]]:
        for number, row in reversed(above[-3:]):
            cells = [_without_label(cell) for cell in self._own(row)[2:]]
            if filled(cells) and all(re.match(r"[-0-9]", text) for text in filled(cells)):
                cells = cells[: len(filled(cells))]
                if len(cells) > MOST_BANDS or not all(map(text_of, cells)):
                    raise Unreadable(f"row {number} must give at most {MOST_BANDS} prices, with no gap between them")
                return number, [self.reading.numbers.scaled(cell, PRICE, 6) for cell in cells]
        raise Unreadable("the bid form has no prices. Type each in place of Mức giá 1, 2 …, or in a row just below")

    def _ramp(self, label: str, below: Numbered) -> int:
        """It follows its label, in the same cell or a later one. A label may start in the period's column."""
        for _, row in below:
            cells = [*row, *[""] * self.columns.stop][self.columns.start - 1 : self.columns.stop]
            for at, cell in enumerate(cells[:-1]):
                if fold(cell).startswith(label):
                    following = [text_of(cell).partition(":")[2], *cells[at + 1 :]]
                    value = next((each for each in following if text_of(each)), "")
                    if text_of(value) and not fold(value).startswith(_RAMPS):
                        return self._not_negative(value, RAMP)
            if row and fold(row[0]).startswith(label) and (own := filled(self._own(row))) and own[0][0].isdigit():
                return self._not_negative(own[0], RAMP)  # one label in the margin serves every block
        return NOT_GIVEN

    def _not_negative(self, cell: Cell, measure: Measure) -> int:
        if (value := self.reading.numbers.scaled(cell, measure, 3)) < 0:
            raise Unreadable(f"{text_of(cell)} is below zero")
        return value

    def _add_bid(
        self, bids: dict[int, tuple[Bid, int]], number: int, row: Row, prices: list[int], ramps: list[int]
    ) -> None:
        kw = [self._kw(cell, at) for at, cell in zip(self.columns, self._own(row), strict=True)]
        tops = kw[2:]
        while tops and (tops[-1] == NOT_GIVEN or (any(tops[:-1]) and text_of(self._own(row)[len(tops) + 1]) in DASHES)):
            tops.pop()
        if not tops or NOT_GIVEN in tops or len(tops) > len(prices):
            cause = f"it must give MW for the first of the {len(prices)} priced bands onwards, with no gap"
            raise CellFault(cause, column_letter(self.columns.start + 2))
        bid = Bid(tuple(tops), tuple(prices[: len(tops)]), *ramps, *kw[:2])
        try:
            first, last = read_slots(row[self.period_column])
        except Unreadable as cause:
            raise CellFault(cause, column_letter(self.period_column)) from None
        for period in range(first, last + 1):
            if (earlier := bids.setdefault(period, (bid, number)))[0] != bid:
                raise CellFault(f"it and row {earlier[1]} disagree about period {period}", "")

    def _kw(self, cell: Cell, at: int) -> int:
        try:
            return self._not_negative(cell, MW) if text_of(cell) else NOT_GIVEN
        except Unreadable as cause:
            raise CellFault(cause, column_letter(at)) from None

    def _entries(
        self, heading: list[str], day: date, bids: dict[int, tuple[Bid, int]], register: Register
    ) -> list[Entry]:
        units = _units_in(heading, register)
        if len(units) != 1:
            found = f"could be for {' or '.join(sorted(units))}" if units else "names no registered unit"
            place = self.grid.place(self.header_row, column_letter(self.columns.start))
            raise Refusal(f"{place}: the bid form {found}. Put the plant's and the unit's id or name above its prices.")
        sheet = BidSubmitted.of_bids(units.pop(), day, {period: bid for period, (bid, _) in bids.items()})
        return [Entry(sheet, self.grid.at(*(bids[period][1] for period in sheet.slots)))]


def _units_in(heading: list[str], register: Register) -> set[str]:
    """A unit's name counts only beside its plant's, since every plant has an S1."""
    dated = [at for at, text in enumerate(heading) if text.isdigit()][:3]
    texts = [text for at, text in enumerate(heading) if len(dated) < 3 or at not in dated]
    names = [name for text in texts for name in (text, _LABEL.sub("", plain_words(text).strip("()"), 1))]
    if plants := {plant for name in names for plant in register.plants_named(name)}:
        return {unit for plant in plants for name in names for unit in register.units_named(name, plant)}
    return {unit.unit for unit in register.records(UnitRegistered) if unit.unit in names}


def _without_label(cell: Cell) -> Cell:
    words = plain_words(cell)
    if not _PRICE_LABEL.match(words):
        return cell
    return text_of(cell).partition(":")[2] if words.startswith("muc") else ""


def _day_in(heading: list[str], reading: Reading) -> date:
    """A date in one cell, or a day, month and year in three. The last is taken, since a title may cite the circular."""
    texts = [words for text in heading if "thong tu" not in (words := plain_words(text))]
    days = set()
    for text in texts:
        with suppress(Unreadable):
            days.add(reading.dates.day(re.sub(r"^ngay( giao dich)? ?: ?", "", text)))
    numbers = [found[1] for text in texts if (found := re.fullmatch(r"(?:ngay|thang|nam)? ?:? ?([0-9]{1,4})", text))]
    if not days and len(numbers) >= 3:
        days.add(reading.dates.day(f"ngay {numbers[0]} thang {numbers[1]} nam {numbers[2]}"))
    if len(days) != 1:
        raise Unreadable("the bid form must give one trading day above its prices, in place of Ngày, Tháng and Năm")
    return days.pop()
