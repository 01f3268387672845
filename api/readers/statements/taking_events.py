"""A row of Form 15 is a confirmed event, or lines of the outage log. The form drops seconds, which is no correction."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import get_args

from pydantic import ValidationError

from api.layouts.forms.events import NOT_SYNCHRONISED, RUNS_ON
from api.readers.cells.words import Unreadable, excerpt, fold
from api.readers.grid import Grid
from api.readers.intake import Intake
from api.readers.register import Register
from api.readers.statements.words import patterns
from domain.facts.fact import Entry, Record
from domain.facts.operations import MARKET_WIDE, OperatingEventLogged, OutageEntry
from domain.facts.registry import PlantRegistered, UnitRegistered
from domain.market_time import moment_at
from domain.messages import Message, Option
from domain.rules.outages import OutageKind, read_log
from domain.validation import cause_of
from projections.reconcile.addresses import id_named
from projections.reconcile.theirs import TheirEvent, TheirEvents

_OPENS = {"forced": "tripped", "planned_repair": "repair_started", "unplanned_repair": "unplanned_repair_started"}
_INDIRECT = Message("statement.indirect", "this row was not recorded. Register the plant as indirect for those days.")
_WHICH_PLANT = Message(
    "statement.which_plant", "the plant {name!r} is not known. Register it, or give its id with {option}."
)
_WHICH_UNIT = Message(
    "statement.which_unit", "{plant} has no unit {name!r}. Give it this id or name in the table units."
)
_OTHER_END = Message(
    "statement.other_end", "on record this outage ends at {end}. If the form is right, correct the table outages first."
)


def plant_named(name: str, register: Register) -> str:
    plants = {plant.plant: plant.name for plant in register.records(PlantRegistered)}
    if (found := id_named(name, plants)) is None:
        raise Unreadable(_WHICH_PLANT.filled(name=excerpt(name), option=Option("subject")))
    return found


def take_events(table: TheirEvents, plant_name: str, grid: Grid, intake: Intake, register: Register) -> None:
    for event in table.events:
        with intake.at(grid, event.row):
            if not event.kind:
                intake.notice(event.place, _INDIRECT)
                continue
            row = _Row(event, table.kinds, plant_named(intake.options.subject or plant_name, register), register)
            try:
                facts: list[Record] = [*row.outage_lines()] if event.kind in get_args(OutageKind) else [row.event()]
            except ValidationError as invalid:
                raise Unreadable(cause_of(invalid.errors()[0])) from None
            intake.entries += [Entry(fact, grid.at(event.row)) for fact in facts]


def _minute(moment: datetime | None) -> datetime | None:
    return moment and moment.replace(second=0)


class _Row:
    def __init__(self, event: TheirEvent, kinds: tuple[str, ...], plant: str, register: Register) -> None:
        self._theirs = event
        self._kinds = (event.kind,) if event.kind in ("startup", "shutdown") or len(kinds) > 2 else kinds
        self._plant = plant
        self._register = register
        self._units = {unit.unit: unit.name for unit in register.records(UnitRegistered) if unit.plant == plant}

    def _unit_and_boiler(self) -> tuple[str, str]:
        name = self._theirs.subject
        unit, _, boiler = name.rpartition(" ")
        if not name and len(self._units) == 1:
            return next(iter(self._units)), ""
        if found := id_named(name, self._units):
            return found, ""
        if found := id_named(unit, self._units):
            return found, boiler
        raise Unreadable(_WHICH_UNIT.filled(plant=self._plant, name=excerpt(name)))

    def _changed(self, recorded: Record) -> dict[str, object]:
        times = self._theirs.times.items()
        return {
            name: time
            for name, time in times
            if name in type(recorded).model_fields and time != _minute(getattr(recorded, name))
        }

    def event(self) -> OperatingEventLogged:
        theirs = self._theirs
        is_whole_plant = theirs.subject in ("", self._plant)
        subject = "" if theirs.kind in MARKET_WIDE else self._plant if is_whole_plant else self._unit_and_boiler()[0]
        subjects = {subject, *self._units} if theirs.kind in ("gas_shortage", "water_level_breach") else {subject}
        for recorded in self._register.records(OperatingEventLogged):
            if (
                recorded.kind in self._kinds
                and recorded.subject in subjects
                and _minute(recorded.start) == theirs.times["start"]
            ):
                return OperatingEventLogged(**vars(recorded) | self._changed(recorded) | {"status": "confirmed"})
        is_coal = any(
            each.plant == self._plant and each.technology == "coal" for each in self._register.records(PlantRegistered)
        )
        kind = "coal_shortage" if theirs.kind == "gas_shortage" and is_coal else theirs.kind
        name = f"{subject[:24] or 'market'}-{kind}-{theirs.times['start']:%y%m%d%H%M}"
        return OperatingEventLogged.model_validate({"event": name, "kind": kind, "subject": subject, **theirs.times})

    def outage_lines(self) -> Iterator[OutageEntry]:
        theirs = self._theirs
        unit, boiler = self._unit_and_boiler()
        log = [line for line in self._register.records(OutageEntry) if (line.unit, line.boiler) == (unit, boiler)]
        outages = read_log(sorted(log, key=lambda line: line.time), lambda *_: False)
        recorded = next((each for each in outages if _minute(each.opening.time) == theirs.times["start"]), None)
        opening = next((line for line in log if _minute(line.time) == theirs.times["start"]), None)
        planned = {name: time for name, time in theirs.times.items() if name.startswith("planned")}
        line = {"unit": unit, "boiler": boiler}
        if opening:
            yield OutageEntry(**vars(opening) | self._changed(opening))
        else:
            yield OutageEntry.model_validate(
                line | planned | {"time": theirs.times["start"], "status": _OPENS[theirs.kind]}
            )
        if (end := self._end()) is None or any(_minute(each.time) == end for each in log):
            return
        if recorded and not recorded.running:
            raise Unreadable(_OTHER_END.filled(end=moment_at(recorded.end_s)))
        yield OutageEntry.model_validate(
            line | {"time": end, "status": "returned" if self._notes(NOT_SYNCHRONISED) else "start_succeeded"}
        )

    def _notes(self, note: Message) -> bool:
        return any(re.search(pattern, fold(self._theirs.note)) for pattern in patterns(note))

    def _end(self) -> datetime | None:
        """A repair that ends at the month's last moment is still running."""
        end = self._theirs.times.get("end")
        if end is None or self._notes(RUNS_ON):
            return None
        following = end + timedelta(minutes=1)
        at_month_end = following.day == 1 and following.hour == 0 and following.minute <= 1
        return None if at_month_end and self._theirs.kind != "forced" else end
