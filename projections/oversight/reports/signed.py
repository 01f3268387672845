"""The month's records that a party accepts and signs (C45 Art. 78, 103; D13 Art. 34, 55(2))."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

import numpy as np

from domain.errors import NotFound
from domain.exact import MICRO, round_half_away, unscaled
from domain.facts.metering import MonthlyRegisterRead
from domain.messages import Message, label
from projections.oversight.reports.asked import Asked
from projections.oversight.sections import Cell, Section
from projections.settlement.day import SettledDay
from projections.settlement.span import settle
from projections.statements.confirmed_events import confirmed_events

_NOTHING = Message("record.nothing", "{party} has nothing to sign in this record for {span}.")
_OUTAGE = Message("record.cause_outage", "an outage or a repair")
_MOVED = Message("record.cause_moved", "gas maintenance")
_EVENT = Message("record.cause_event", "a confirmed event")


def meter_record(asked: Asked) -> Iterator[Section]:
    generated: Counter[str] = Counter()
    bought: Counter[tuple[str, str]] = Counter()
    for day in asked.days:
        bought.update(day.parties)
        for (plant, figure), kwh in day.plants.items():
            if figure == "qmq":
                generated[plant] += kwh
    registers = {row.plant: round_half_away(row.kwh) for row in asked.facts.records(MonthlyRegisterRead, asked.span)}
    plants: list[list[Cell]] = [
        [plant, registers.get(plant), kwh, registers[plant] - kwh if plant in registers else None]
        for plant, kwh in sorted(generated.items())
        if asked.view.holds("plant", plant, asked.span.last)
    ]
    is_buyer = (asked.party, "q") in bought
    if not (plants or is_buyer):
        raise NotFound(_NOTHING.filled(party=asked.party, span=asked.span))
    columns: list[Message | str]
    if plants:
        columns = [label("Plant"), label("Register (kWh)"), "ΣQmq⁺ (kWh)", label("Difference (kWh)")]
        yield Section(label("Each plant's register against its periods"), columns, plants)
    if is_buyer:
        row: list[Cell] = [asked.party, bought[asked.party, "q"], _share(asked), bought[asked.party, "qm"]]
        columns = [label("Buyer"), "ΣQ (kWh)", label("Share of the members' energy"), label("Spot energy (kWh)")]
        yield Section(label("The buyer's energy"), columns, [row])


def _share(asked: Asked) -> Decimal | None:
    """Only the whole market's ledger knows it."""
    days = [day for part in asked.parts for day in part.settlement.days]
    whole_kwh = sum(day.bought.total() for day in days)
    if not whole_kwh or not all(map(asked.registry.whole_market, asked.span)):
        return None
    return unscaled(round_half_away(Fraction(sum(day.bought[asked.party] for day in days) * MICRO, whole_kwh)))


def qc_record(asked: Asked) -> Iterator[Section]:
    rows: list[list[Cell]] = []

    def add(day: SettledDay) -> None:
        date = day.inputs.day.day
        for row, plant in enumerate(day.inputs.roster.plant_ids):
            for column in np.flatnonzero(day.participation.in_market[row]).tolist():
                if asked.view.follows("plant", plant, date):
                    before = int(day.contracts.planned[row, column])
                    after = int(day.contracts.qc[row, column])
                    cause = _cause(day, row, column) if before != after else None
                    rows.append([plant, date, str(column + 1), before, after, cause])

    settle(asked.facts, asked.span, add)
    if not rows:
        raise NotFound(_NOTHING.filled(party=asked.party, span=asked.span))
    columns = [label("Plant"), label("Date"), label("Period"), label("Qc before (kWh)"), label("Qc after (kWh)")]
    yield Section(label("Qc in each period in the market"), [*columns, label("Cause")], rows)


def _cause(day: SettledDay, row: int, column: int) -> Message:
    contracts = day.contracts
    if contracts.qc[row, column] == contracts.moved[row, column]:
        return _MOVED
    periods = range(day.inputs.day.periods)
    for cut in contracts.outage_cuts:
        if cut.plant_row == row and column in periods[day.inputs.day.touched(cut.from_s, cut.outage.end_s)]:
            return _OUTAGE
    return _EVENT


def events_record(asked: Asked) -> Iterator[Section]:
    """The list that is signed. `statement --form events` lays the same events out as the official form."""
    found = confirmed_events(asked.facts, "", asked.span, asked.party)
    columns = [label("Plant or unit"), label("Kind of event"), label("Start"), label("End"), label("Event")]
    for plant, happened in found.by_plant.items():
        rows: list[list[Cell]] = [
            [each.subject, each.kind, str(each.start), str(each.end or ""), each.event] for each in happened
        ]
        yield Section(plant, columns, rows)
