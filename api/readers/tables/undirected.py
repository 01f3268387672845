"""A meter's energy under a heading that gives no direction, such as Sản lượng."""

from collections.abc import Callable
from functools import partial

from api.layouts.inputs.usual import ENERGY
from api.readers.cells.words import excerpt, fold
from api.readers.grid import Cell, Grid
from api.readers.intake import Intake
from api.readers.register import Register
from api.readers.tables.headings import heading_of
from domain.facts.fact import Entry
from domain.facts.metering import MeterRead
from domain.messages import Message, some_of

_UNDIRECTED = {fold(label) for label in ENERGY.split("|")}


def gives_no_direction(title: Cell) -> bool:
    heading = heading_of(title)
    return heading.stem in _UNDIRECTED and not heading.remark


def await_direction(grid: Grid, title: Cell, intake: Intake, is_undirected: Callable[[Entry], bool]) -> None:
    """Those readings are exports so far. They are turned round when it is known whose meters they are."""
    places = [
        at
        for at, entry in enumerate(intake.entries)
        if isinstance(entry.fact, MeterRead) and entry.source.sheet == grid.source.sheet and is_undirected(entry)
    ]
    if places:
        intake.waiting.append(partial(_direct, grid, title, intake, places))


def _direct(grid: Grid, title: Cell, intake: Intake, places: list[int], register: Register) -> None:
    meters: dict[str, set[str]] = {"import_kwh": set(), "export_kwh": set()}
    unturned: set[str] = set()
    for at in places:
        sheet = intake.entries[at].fact
        assert isinstance(sheet, MeterRead)
        meter = register.consumers_meter(sheet.subject, sheet.day)
        meters["import_kwh" if meter else "export_kwh"].add(sheet.subject)
        if meter:
            load = MeterRead.of(
                sheet.subject, sheet.day, slots=sheet.slots, exports=sheet.imports, imports=sheet.exports
            )
            intake.entries[at] = Entry(load, intake.entries[at].source)
            if meter.factor > 0:
                unturned.add(meter.meter)
    intake.notice(grid.place(), _how_read(meters).filled(heading=excerpt(title)))
    if unturned:
        intake.notice(
            grid.place(),
            Message(
                "direction.unturned",
                "what {meters} imports counts as load only with a negative factor. Correct it.",
                meters=some_of(sorted(unturned)),
            ),
        )


def _how_read(meters: dict[str, set[str]]) -> Message:
    named = {column: some_of(sorted(names)) for column, names in meters.items() if names}
    if len(named) > 1:
        both = Message(
            "direction.both",
            "{heading!r} gives no direction, and was read as import_kwh for "
            "{import_kwh} and as export_kwh for {export_kwh}.",
        )
        return both.filled(**named)
    [(column, names)] = named.items()
    one = Message("direction.one", "{heading!r} gives no direction, and was read as {column} for {meters}.")
    return one.filled(column=column, meters=names)
