"""A meter's energy under a heading that gives no direction, such as Sản lượng."""

from collections.abc import Callable
from functools import partial

from api.layouts.inputs.usual import ENERGY
from api.readers.cells.words import fold, quoted
from api.readers.forms.register import Register
from api.readers.grid import Cell, Grid
from api.readers.reading import Reading
from api.readers.tables.headings import heading_of
from domain.facts.fact import Entry
from domain.facts.metering import MeterRead
from projections.findings import some_of

_UNDIRECTED = {fold(label) for label in ENERGY.split("|")}


def gives_no_direction(title: Cell) -> bool:
    heading = heading_of(title)
    return heading.stem in _UNDIRECTED and not heading.remark


def await_direction(grid: Grid, title: Cell, reading: Reading, is_undirected: Callable[[Entry], bool]) -> None:
    """Holds back those readings, taken so far as exports, until it is known whose meters they are."""
    undirected: list[Entry] = []
    directed: list[Entry] = []
    for entry in reading.entries:
        own = isinstance(entry.fact, MeterRead) and entry.source.sheet == grid.source.sheet
        (undirected if own and is_undirected(entry) else directed).append(entry)
    if undirected:
        reading.entries = directed
        reading.waiting.append(partial(_directed, grid, title, reading, undirected))


def _directed(grid: Grid, title: Cell, reading: Reading, entries: list[Entry], register: Register) -> list[Entry]:
    meters: dict[str, set[str]] = {"import_kwh": set(), "export_kwh": set()}
    unturned: set[str] = set()
    directed = []
    for entry in entries:
        sheet = entry.fact
        assert isinstance(sheet, MeterRead)
        meter = register.consumers_meter(sheet.subject, sheet.day)
        meters["import_kwh" if meter else "export_kwh"].add(sheet.subject)
        if meter:
            sheet = MeterRead.of(
                sheet.subject, sheet.day, slots=sheet.slots, exports=sheet.imports, imports=sheet.exports
            )
            if meter.factor > 0:
                unturned.add(meter.meter)
        directed.append(Entry(sheet, entry.source))
    taken_as = " and as ".join(f"{column} for {some_of(sorted(names))}" for column, names in meters.items() if names)
    reading.notice(grid.place(), f"{quoted(title)} gives no direction, and was read as {taken_as}.")
    if unturned:
        names = some_of(sorted(unturned))
        reading.notice(grid.place(), f"what {names} imports counts as load only with a negative factor. Correct it.")
    return directed
