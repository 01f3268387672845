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
from api.readers.cells.words import DASHES, Unreadable, excerpt, filled, fold, plain_words, text_of
from api.readers.forms.named_columns import CellFault
from api.readers.grid import Cell, Grid, Row, column_letter
from api.readers.intake import Intake, Mention
from api.readers.register import Register
from api.readers.tables.headings import heading_of
from api.readers.tables.values import read_slots
from domain.facts.bids import MOST_BANDS, NOT_GIVEN, Bid, BidSubmitted
from domain.facts.fact import Entry
from domain.facts.registry import UnitRegistered
from domain.messages import Message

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


def read_bid_form(grid: Grid, intake: Intake) -> None:
    for above, (number, titles), below in _forms(grid):
        starts = _blocks(titles)
        width = max(len(row) for _, row in (*above, *below, (number, titles)))
        for start, end in zip(starts, [*starts[1:], width], strict=True):
            block = _Block(grid, intake, range(start, end), starts[0] - 1, number)
            with intake.at(grid, number, column_letter(start)):
                block.read(above, below)


def _forms(grid: Grid) -> Iterator[tuple[Numbered, tuple[int, Row], Numbered]]:
    """A sheet may hold several forms, one below another. Each ends with its ramp rates."""
    rows = [(number, row) for number, row in grid.numbered() if filled(row)]
    headers = [at for at, (_, row) in enumerate(rows) if _blocks(row)]
    top = 0
    for header, following in zip(headers, [*headers[1:], len(rows)], strict=True):
        ramps = [at for at in range(header, following) if any(fold(cell).startswith(_RAMPS) for cell in rows[at][1])]
        end = ramps[-1] + 1 if ramps and following < len(rows) else following
        yield rows[top:header], rows[header], rows[header + 1 : end]
        top = end


@dataclass
class _Block:
    grid: Grid
    intake: Intake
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
                self.intake.problem(self.grid.place(number, fault.column), fault.cause)
        self.intake.mentions += _mentions(heading)
        self.intake.waiting.append(partial(self._add_sheet, heading, _day_in(heading, self.intake), bids))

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
                    raise Unreadable(
                        Message(
                            "bid_form.prices",
                            "row {row} must give at most {most} prices, with no gap between them.",
                            row=number,
                            most=MOST_BANDS,
                        )
                    )
                return number, [self.intake.numbers.scaled(cell, PRICE, 6) for cell in cells]
        raise Unreadable(
            Message(
                "bid_form.no_prices",
                "the bid form has no prices. Type each in place of Mức giá 1, 2 …, or in a row just below.",
            )
        )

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
        if (value := self.intake.numbers.scaled(cell, measure, 3)) < 0:
            raise Unreadable(Message("bid_form.negative", "{cell} is below zero.", cell=excerpt(cell)))
        return value

    def _add_bid(
        self, bids: dict[int, tuple[Bid, int]], number: int, row: Row, prices: list[int], ramps: list[int]
    ) -> None:
        kw = [self._kw(cell, at) for at, cell in zip(self.columns, self._own(row), strict=True)]
        tops = kw[2:]
        while tops and (tops[-1] == NOT_GIVEN or (any(tops[:-1]) and text_of(self._own(row)[len(tops) + 1]) in DASHES)):
            tops.pop()
        if not tops or NOT_GIVEN in tops or len(tops) > len(prices):
            cause = Message(
                "bid_form.band_gap",
                "it must give MW for the first of the {count} priced bands onwards, with no gap.",
                count=len(prices),
            )
            raise CellFault(cause, column_letter(self.columns.start + 2))
        bid = Bid(tuple(tops), tuple(prices[: len(tops)]), *ramps, *kw[:2])
        try:
            first, last = read_slots(row[self.period_column])
        except Unreadable as cause:
            raise CellFault(cause, column_letter(self.period_column)) from None
        for period in range(first, last + 1):
            if (earlier := bids.setdefault(period, (bid, number)))[0] != bid:
                raise CellFault(
                    Message(
                        "bid_form.repeated_period",
                        "it and row {row} disagree about period {period}.",
                        row=earlier[1],
                        period=period,
                    ),
                    "",
                )

    def _kw(self, cell: Cell, at: int) -> int:
        try:
            return self._not_negative(cell, MW) if text_of(cell) else NOT_GIVEN
        except Unreadable as cause:
            raise CellFault(cause, column_letter(at)) from None

    def _add_sheet(self, heading: list[str], day: date, bids: dict[int, tuple[Bid, int]], register: Register) -> None:
        units = _units_in(heading, register)
        if len(units) != 1:
            self.intake.problem(self.grid.place(self.header_row, column_letter(self.columns.start)), _whose(units))
            return
        sheet = BidSubmitted.of_bids(units.pop(), day, {period: bid for period, (bid, _) in bids.items()})
        self.intake.entries.append(Entry(sheet, self.grid.at(*(bids[period][1] for period in sheet.slots))))


def _whose(units: set[str]) -> Message:
    if units:
        return Message(
            "bid_form.several_units",
            "the bid form could be for any of {units}. Put the plant's and the unit's id or name above its prices.",
            units=sorted(units),
        )
    return Message(
        "bid_form.no_unit",
        "the bid form names no registered unit. Put the plant's and the unit's id or name above its prices.",
    )


def _mentions(heading: list[str]) -> list[Mention]:
    """On the printed form the plant and the unit follow the year."""
    dated = [at for at, text in enumerate(heading) if re.search(r"\b(19|20)\d\d$", text)]
    names = [text.rpartition(":")[2].strip() for text in heading[dated[-1] + 1 :]] if dated else []
    return [Mention("unit", names[1], plant=names[0])] if len(names) >= 2 else []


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


def _day_in(heading: list[str], intake: Intake) -> date:
    """A date in one cell, or a day, month and year in three. The last is taken, since a title may cite the circular."""
    texts = [words for text in heading if "thong tu" not in (words := plain_words(text))]
    days = set()
    for text in texts:
        with suppress(Unreadable):
            days.add(intake.dates.day(re.sub(r"^ngay( giao dich)? ?: ?", "", text)))
    numbers = [found[1] for text in texts if (found := re.fullmatch(r"(?:ngay|thang|nam)? ?:? ?([0-9]{1,4})", text))]
    if not days and len(numbers) >= 3:
        days.add(intake.dates.day(f"ngay {numbers[0]} thang {numbers[1]} nam {numbers[2]}"))
    if len(days) != 1:
        raise Unreadable(
            Message(
                "bid_form.no_day",
                "the bid form must give one trading day above its prices, in place of Ngày, Tháng and Năm.",
            )
        )
    return days.pop()
