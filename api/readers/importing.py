"""Reads the files of one import into one batch, or refuses them all."""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from api.layouts.inputs import input_tables
from api.readers.cells.words import Unreadable, read_choice
from api.readers.containers.files import File, Gathering
from api.readers.containers.opening import grids_of
from api.readers.forms.logged_orders import add_orders
from api.readers.forms.register import Known, Register
from api.readers.grid import Grid, Row
from api.readers.layouts import read_grids, read_table
from api.readers.limits import MOST_COLUMNS, MOST_PROBLEMS, MOST_WORKBOOK_CELLS
from api.readers.reading import Reading, ReadOptions, under_one_convention
from api.readers.tables.header import matched, what_it_lacks
from domain.errors import Refusal
from domain.event import Source
from domain.facts.fact import Batch, Fact
from domain.facts.metering import ReadingsEstimated

Progress = Callable[[str], object]
NO_OPTIONS = ReadOptions()


def read_files(
    paths: Iterable[str | Path], known: Known, options: ReadOptions = NO_OPTIONS, progress: Progress | None = None
) -> Batch:
    """The facts in files, folders and zip files. `known` is the ledger, for the names that forms use."""
    found = _Import()
    listed = [paths] if isinstance(paths, str | Path) else paths
    found.read(Gathering(found.batch.notices, found.problems).from_paths(map(Path, listed)), options, progress)
    return found.finished(known)


def read_uploads(uploads: Iterable[tuple[str, bytes]], known: Known, options: ReadOptions = NO_OPTIONS) -> Batch:
    """The same for files given by name and content."""
    found = _Import()
    found.read(Gathering(found.batch.notices, found.problems).from_uploads(uploads), options, None)
    return found.finished(known)


def read_rows(table: str | type[Fact] | None, rows: Sequence[Mapping[str, object]], known: Known) -> Batch:
    """The facts in rows of one table, with decimal points. With no table named, their keys tell which it is."""
    grid, found = _grid_of(rows), _Import()
    name = getattr(table, "KIND", table)
    by_columns = name is None or (name == ReadingsEstimated.KIND and "retract_estimate" in grid.head[0])
    read = partial(read_grids, [grid]) if by_columns else partial(_read_named, grid, name)
    found.add(lambda: under_one_convention([grid], ReadOptions(decimal="point"), read))
    return found.finished(known)


def _grid_of(rows: Sequence[Mapping[str, object]]) -> Grid:
    names = list(dict.fromkeys(name for row in rows for name in row))
    if not names:
        raise Refusal("There are no rows to read.")
    if len(names) > MOST_COLUMNS or len(names) * len(rows) > MOST_WORKBOOK_CELLS:
        raise Refusal(f"The rows are past the limit of {MOST_COLUMNS:,} columns or {MOST_WORKBOOK_CELLS:,} cells.")
    cells: list[Row] = [list(names)]
    for row in rows:
        cells.append(["" if row.get(name) is None else str(row[name]) for name in names])
    digest = hashlib.sha256(json.dumps(cells).encode()).hexdigest()
    return Grid(Source(file="request", digest=digest), partial(iter, cells), ",", first_row=0)


def _read_named(grid: Grid, name: object, reading: Reading) -> None:
    with reading.at(grid):
        table = input_tables()[read_choice(str(name), input_tables())]
        if not read_table(grid, reading, [table]):
            raise Unreadable(what_it_lacks(matched(table, 0, grid.head[0])))


@dataclass
class _Import:
    batch: Batch = field(default_factory=Batch)
    problems: list[str] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)

    def read(self, files: Iterable[File], options: ReadOptions, progress: Progress | None) -> None:
        for file in files:
            if progress:
                progress(f"Reading {file.name}")
            self.add(partial(self._reading_of, file, options))
            if len(self.problems) >= MOST_PROBLEMS:
                break
        if options.measure and not any(reading.given.used_for for reading in self.readings):
            self._account_for_unused(options.measure)

    def _account_for_unused(self, measure: str) -> None:
        """Whoever gave a unit believes that some numbers are in it."""
        if titles := [title for reading in self.readings for title in reading.given.denied_by]:
            self.problems.append(
                f"--measure says {measure}, but the file gives {titles[0]} another unit. Mend its heading or title, "
                "or leave the option out."
            )
        else:
            self.batch.notices.append(f"--measure {measure} was not used: no column of that kind lacks its unit.")

    def _reading_of(self, file: File, options: ReadOptions) -> Reading:
        if not (grids := grids_of(file, options.encoding, self.batch.notices)):
            raise Refusal(f"{file.name}: it has no visible sheet.")
        self.batch.whole_files.add(grids[0].source.digest)
        return under_one_convention(grids, options, partial(read_grids, grids, may_be_notes=file.may_be_notes))

    def add(self, read: Callable[[], Reading]) -> None:
        try:
            reading = read()
        except Refusal as refusal:
            self.problems += [refusal.summary, *refusal.problems]
            return
        self.readings.append(reading)
        self.batch.entries += reading.entries
        self.batch.notices += reading.notices
        self.problems += reading.problems

    def finished(self, known: Known) -> Batch:
        if not self.readings and not self.problems:
            raise Refusal("There is no CSV file or workbook to import.", self.batch.notices)
        if not self.problems:  # or a registration that could not be read would be reported as unknown too
            self._match_names(Register(known, self.batch.entries))
        if self.problems:
            raise Refusal("The input cannot be read, so nothing was recorded.", self.problems)
        return self.batch

    def _match_names(self, register: Register) -> None:
        for reading in self.readings:
            said = len(reading.notices)
            for finish in reading.waiting:
                try:
                    self.batch.entries += finish(register)
                except Refusal as refusal:
                    self.problems.append(refusal.summary)
            self.batch.notices += reading.notices[said:]
        add_orders(
            [order for reading in self.readings for order in reading.orders], register, self.batch, self.problems
        )
