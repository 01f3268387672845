"""Reads the files or rows of one import into one batch, or refuses them all. Its notices are messages."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from api.layouts.inputs import input_tables
from api.readers.cells.choices import read_choice
from api.readers.cells.words import Unreadable, excerpt
from api.readers.containers.files import File, Gathering, printable_name
from api.readers.containers.opening import grids_of
from api.readers.forms.logged_orders import add_orders
from api.readers.grid import Grid, at_place
from api.readers.intake import Intake, under_one_convention
from api.readers.limits import MOST_PROBLEMS
from api.readers.names import ids_in_another_case, with_ids
from api.readers.options import NO_OPTIONS, ReadOptions, unfit_argument
from api.readers.questions import Question, Unsaid
from api.readers.recognising import read_grids, read_table
from api.readers.register import Known, Register
from api.readers.rows import grid_of_rows
from api.readers.tables.header import matched, what_it_lacks
from domain.errors import Refusal
from domain.facts.fact import Batch, Entry
from domain.facts.metering import ReadingsEstimated
from domain.facts.values import without_direction_controls
from domain.messages import Message, Option, Text, label

Progress = Callable[[Message], object]
Paths = Iterable[str | Path] | str | Path
Uploads = Iterable[tuple[str, bytes]]


def batch_of_files(
    paths: Paths, known: Known, options: ReadOptions = NO_OPTIONS, progress: Progress | None = None
) -> Batch:
    """The facts in files, folders and zip files. `known` is a Context, for the names that files use."""
    found = Import(known, options)
    found.read_files(found.gathering().from_paths(_paths(paths)), progress)
    return found.finished()


def batch_of_uploads(uploads: Uploads, known: Known, options: ReadOptions = NO_OPTIONS) -> Batch:
    """The same for files given by name and content."""
    found = Import(known, options)
    found.read_files(found.gathering().from_uploads(uploads))
    return found.finished()


def batch_of_tables(tables: Mapping[Any, object], known: Known, options: ReadOptions = NO_OPTIONS) -> Batch:
    """The same for each table's rows, with decimal points. Under None, the rows' keys tell which table it is."""
    found = Import(known, options)
    if not isinstance(tables, Mapping):
        raise unfit_argument("tables", tables)
    for table, rows in tables.items():
        found.add(partial(found.intake_of_rows, table, rows))
    return found.finished()


def _paths(paths: object) -> list[Path]:
    listed: list[Any] = list(paths) if isinstance(paths, Iterable) and not isinstance(paths, str) else [paths]
    for path in listed:
        if not isinstance(path, str | os.PathLike):
            raise unfit_argument("paths", path)
    return [Path(path) for path in listed]


@dataclass
class Import:
    known: Known
    options: ReadOptions
    intakes: list[Intake] = field(default_factory=list)
    batch: Batch = field(default_factory=Batch)
    problems: list[Text] = field(default_factory=list)  # that are no intake's
    questions: list[Question] = field(default_factory=list)
    _problems_in_intakes: int = 0

    def __post_init__(self) -> None:
        if not hasattr(self.known, "records"):
            raise unfit_argument("known", self.known)
        if not isinstance(self.options, ReadOptions):
            raise unfit_argument("options", self.options)
        self._on_record = Register(self.known)

    def gathering(self) -> Gathering:
        return Gathering(self.batch.notices, self.problems)

    def read_files(self, files: Iterable[File], progress: Progress | None = None) -> None:
        for file in files:
            if len(self.problems) + self._problems_in_intakes >= MOST_PROBLEMS:
                self.problems.append(
                    Message(
                        "import.too_many_problems",
                        "After {most} problems, {file} and any later files were not read.",
                        most=MOST_PROBLEMS,
                        file=file.name,
                    )
                )
                break
            if progress:
                progress(label("Reading {file}", file=file.name))
            self.add(partial(self._intake_of, file))

    def _intake_of(self, file: File) -> Intake:
        options = self.options.for_file(without_direction_controls(file.name))
        if not (grids := grids_of(file, options.encoding, self.batch.notices)):
            raise Refusal(at_place(file.name, Message("workbook.no_sheet", "it has no visible sheet.")))
        self.batch.whole_files.add(grids[0].source.digest)
        return under_one_convention(
            grids, options, partial(read_grids, grids, may_be_notes=file.may_be_notes), self._on_record
        )

    def intake_of_rows(self, table: object, rows: object) -> Intake:
        grid = grid_of_rows("request" if table is None else f"request/{printable_name(excerpt(str(table)))}", rows)
        by_columns = table is None or (table == ReadingsEstimated.KIND and "retract_estimate" in grid.head[0])
        read = partial(read_grids, [grid]) if by_columns else partial(_read_named, grid, str(table))
        return under_one_convention(
            [grid], replace(self.options, decimal=self.options.decimal or "point"), read, self._on_record
        )

    def add(self, read: Callable[[], Intake]) -> None:
        with self._gathering_refusals():
            self.intakes.append(read())
            self._problems_in_intakes += len(self.intakes[-1].problems)

    @contextmanager
    def _gathering_refusals(self) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            self.problems += [refusal.message, *refusal.details]
            self.questions += refusal.questions if isinstance(refusal, Unsaid) else []

    def entries(self) -> list[Entry]:
        return [entry for intake in self.intakes for entry in intake.entries]

    def every_problem(self) -> list[Text]:
        return [*(problem for intake in self.intakes for problem in intake.problems), *self.problems]

    def every_question(self) -> list[Question]:
        return [*(question for intake in self.intakes for question in intake.questions), *self.questions]

    def finish_waiting(self) -> Register:
        register = Register(self.known, self.entries())
        for intake in self.intakes:
            with intake.up_to_the_limit():
                for finish in intake.waiting:
                    with self._gathering_refusals():
                        finish(register)
        return register

    def finished(self) -> Batch:
        if not self.intakes and not self.problems:
            raise Refusal(Message("import.no_files", "There is no CSV file or workbook to import."), self.batch.notices)
        self._refuse_problems()  # or a registration that could not be read would be reported as unknown too
        register = self.finish_waiting()
        self.batch.entries = with_ids(self.entries(), register, self.problems)
        self.problems += ids_in_another_case(self.batch.entries, register)
        add_orders([order for intake in self.intakes for order in intake.orders], register, self.batch, self.problems)
        self.batch.notices += [notice for intake in self.intakes for notice in intake.notices]
        self._account_for_measure()
        self._account_for_answers()
        self._refuse_problems()
        self.batch.notices = list(dict.fromkeys(self.batch.notices))
        return self.batch

    def _refuse_problems(self) -> None:
        if problems := list(dict.fromkeys(self.every_problem())):
            summary = Message("import.unreadable", "The input cannot be read, so nothing was recorded.")
            questions = self.every_question()
            raise Unsaid(summary, problems, questions) if questions else Refusal(summary, problems)

    def _account_for_answers(self) -> None:
        answers = dict.fromkeys(answer for intake in self.intakes for answer in intake.answers)
        self.batch.answers = [answer for answer in answers if answer not in self._on_record.answers]
        for option in ("subject", "date", "series", "minutes", "stamps"):
            given = [intake for intake in self.intakes if getattr(intake.options, option)]
            if given and not any(option in intake.used_options for intake in given):
                self.batch.notices.append(
                    Message(
                        "option.unused", "{option} was not used: no file leaves that unsaid.", option=Option(option)
                    )
                )

    def _account_for_measure(self) -> None:
        """Whoever gave a unit believes that some numbers are in it."""
        for measure in dict.fromkeys(intake.options.measure for intake in self.intakes if intake.options.measure):
            given = [intake.given for intake in self.intakes if intake.options.measure == measure]
            if any(each.used_for for each in given):
                continue
            if headings := [heading for each in given for heading in each.denied_by]:
                self.problems.append(
                    Message(
                        "measure.denied",
                        "{option} says {measure}, but the file gives {heading!r} another unit. "
                        "Mend its heading or title, or leave the option out.",
                        option=Option("measure"),
                        measure=measure,
                        heading=headings[0],
                    )
                )
            else:
                self.batch.notices.append(
                    Message(
                        "measure.unused",
                        "{option} {measure} was not used: no column of that kind lacks its unit.",
                        option=Option("measure"),
                        measure=measure,
                    )
                )


def _read_named(grid: Grid, name: str, intake: Intake) -> None:
    with intake.at(grid):
        table = input_tables()[read_choice(name, input_tables())]
        if not read_table(grid, intake, [table]):
            raise Unreadable(what_it_lacks(matched(table, 0, grid.head[0])))
