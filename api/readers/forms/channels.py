"""A meter's day as rows of 48 half-hours, one for each channel."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from api.layouts.inputs import Column
from api.readers.cells.numbers import is_gap
from api.readers.cells.words import Unreadable, excerpt, fold
from api.readers.grid import Cell, Grid, Row, column_letter
from api.readers.intake import Intake
from api.readers.tables.coding import UNREADABLE, coder_for
from domain.exact import ABSENT, Ints
from domain.facts.fact import Entry
from domain.facts.metering import MeterRead, MeterSheet, ReactiveEnergyRead
from domain.messages import Message, label

_CHANNELS: dict[type[MeterSheet], tuple[str, str]] = {
    MeterRead: ("KwhGiao", "KwhNhan"),
    ReactiveEnergyRead: ("KvarhGiao", "KvarhNhan"),
}
_BY_WORD = {fold(channel): channel for pair in _CHANNELS.values() for channel in pair}
_VALUE = Column("value", "number")
_NOT_A_CHANNEL = Message("meter_file.not_channel", "{cell!r} is not a channel. Write KwhGiao or KwhNhan.")
_NO_EXPORTS = Message(
    "meter_file.no_exports", "it has no {channel} row for {day}. Add one, of zeros if nothing was exported."
)
_NO_IMPORTS = Message(
    "meter_file.no_imports", "it has no {channel} row for {day}, so the meter is taken to have imported nothing."
)
_GAP = Message("meter_file.gap", "meter {meter} has a gap on {day}, left missing: interval {intervals}.")


def is_channel(cell: Cell) -> bool:
    return fold(cell) in _BY_WORD


def channel_named(cell: Cell) -> str | None:
    """None for a row of filler. Energy under a misspelt name is refused, since as filler it would become a zero."""
    if not is_channel(cell) and fold(cell).startswith(("kwh", "mwh")):
        raise Unreadable(_NOT_A_CHANNEL.filled(cell=excerpt(cell)))
    return _BY_WORD.get(fold(cell))


@dataclass
class MeterDay:
    meter: str
    day: date
    grid: Grid
    intake: Intake
    channels: dict[str, tuple[int, Ints]] = field(default_factory=dict)  # each one's row and values

    def add(self, channel: str, number: int, row: Row, columns: Sequence[int]) -> Ints:
        """The values are in thousandths, with ABSENT for a gap."""
        cells = ["" if is_gap(row[at]) else row[at] for at in columns]
        coder = coder_for(_VALUE, None, self.intake, {})
        values = coder.codes(cells)
        for at in np.flatnonzero(values == UNREADABLE).tolist():
            column = label("{letter} (interval {interval})", letter=column_letter(columns[at]), interval=at + 1)
            self.intake.problem(self.grid.place(number, column), coder.cause(cells[at]))
        earlier_row, earlier = self.channels.setdefault(channel, (number, values))
        if (earlier != values).any():
            raise Unreadable(
                Message(
                    "meter_file.repeated",
                    "it and row {row} disagree about {channel!r}. Keep one of them.",
                    row=earlier_row,
                    channel=channel,
                )
            )
        return values

    def add_sheets(self) -> None:
        for fact in () if self.intake.problems else _CHANNELS:
            if _CHANNELS[fact][0] in self.channels:
                self._add_sheet(fact, *_CHANNELS[fact])
            elif fact is MeterRead:
                self.intake.problem(self._place(), _NO_EXPORTS.filled(channel=_CHANNELS[fact][0], day=self.day))

    def _place(self) -> Message:
        return self.grid.place(min(row for row, _ in self.channels.values()))

    def _add_sheet(self, fact: type[MeterSheet], exported: str, imported: str) -> None:
        row, exports = self.channels[exported]
        imports = self.channels[imported][1] if imported in self.channels else np.zeros_like(exports)
        is_read = (exports != ABSENT) & (imports != ABSENT)
        if fact is MeterRead and imported not in self.channels:
            self.intake.notice(self._place(), _NO_IMPORTS.filled(channel=imported, day=self.day))
        if fact is MeterRead and not is_read.all():
            gaps = (np.flatnonzero(~is_read) + 1).tolist()
            self.intake.notice(self.grid.place(), _GAP.filled(meter=self.meter, day=self.day, intervals=gaps))
        if slots := tuple((np.flatnonzero(is_read) + 1).tolist()):
            sheet = fact.of(
                self.meter,
                self.day,
                slots=slots,
                exports=tuple(exports[is_read].tolist()),
                imports=tuple(imports[is_read].tolist()),
            )
            self.intake.entries.append(Entry(sheet, self.grid.at(*[row] * len(slots))))
