"""Reads someone else's statement or result tables, whole or in part, under the same conventions as an import."""

from dataclasses import dataclass, field
from pathlib import Path

from api.readers.containers.files import File, Gathering
from api.readers.containers.opening import grids_of
from api.readers.intake import Intake, under_one_convention
from api.readers.options import NO_OPTIONS, ReadOptions
from api.readers.statements.scanning import scan
from api.readers.statements.sheet import Found
from domain.errors import Refusal
from domain.market_time import Span
from domain.messages import Message, Text
from projections.reconcile.theirs import Heading, NotUnderstood, TheirEvents, TheirRow

Source = str | Path | tuple[str, bytes]
"""A file or a folder, or an upload's name and content."""


@dataclass
class TheirFile:
    figures: list[TheirRow | TheirEvents | NotUnderstood] = field(default_factory=list)
    notices: list[Text] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)  # that its statements say they are for

    @property
    def span(self) -> Span | None:
        """All the days that it is about, as far as it says."""
        spans = self.spans or [Span.of_day(row.day) for row in self.rows if row.day]
        return Span(min(span.first for span in spans), max(span.last for span in spans)) if spans else None

    @property
    def rows(self) -> list[TheirRow]:
        return [each for each in self.figures if isinstance(each, TheirRow)]

    @property
    def headings(self) -> list[Heading]:
        """Whose statements they are, in the file's own words."""
        named = (each.heading for each in self.figures if not isinstance(each, NotUnderstood))
        return [heading for heading in dict.fromkeys(named) if heading and any(heading)]


def read_their_file(source: Source, span: Span | None = None, options: ReadOptions = NO_OPTIONS) -> TheirFile:
    """`span` dates the tables that have no opening lines. A statement for another span is refused."""
    theirs = TheirFile()
    problems: list[Text] = []
    gathering = Gathering(theirs.notices, problems)
    for file in gathering.from_uploads([source]) if isinstance(source, tuple) else gathering.from_paths([Path(source)]):
        found, intake = _read(file, span, options, theirs.notices)
        theirs.notices += intake.notices
        problems += intake.problems
        theirs.spans += found.spans
        theirs.figures += [row for table in found.tables for row in (*table.rows, *table.totals)]
        theirs.figures += [*found.rows, *(table for table, _ in found.events), *found.unread.values()]
    if problems:
        raise Refusal(Message("statement.unreadable", "The figures cannot be read."), problems)
    if not theirs.figures:
        nothing = Message(
            "statement.no_figures",
            "No figures were found to compare. Give a statement, or a table with columns such as "
            "plant, date, period, qmq, rsmp.",
        )
        raise Refusal(nothing, theirs.notices)
    return theirs


def _read(file: File, span: Span | None, options: ReadOptions, notices: list[Text]) -> tuple[Found, Intake]:
    grids = grids_of(file, options.encoding, notices)
    attempts = [Found()]
    intake = under_one_convention(grids, options, lambda intake: attempts.append(scan(grids, intake, span)))
    return attempts[-1], intake
