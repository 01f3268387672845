"""What changed between two positions, for whom, and why."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Annotated

from api.layouts.view import Block, Lines
from api.tasks.arguments import Argument, iso
from api.tasks.auditing import printed, sent
from api.tasks.caller import Caller, Viewpoint
from api.tasks.changes import line_row, show_changes, show_vat
from api.tasks.common_arguments import AnyParty, InSpan, writes_folder
from api.tasks.files import Output
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import task
from api.writers.tables.charges import ResultFolder
from api.writers.tables.csv_text import csv_file
from domain.market_time import Span, market_time
from domain.messages import Message, Text, Wording, joined, label
from ledger.settling import comparing
from projections.differences.figures import Figure, Periods
from projections.differences.steps import Difference, Step

STEPS_SHOWN = 30
FACTS_SHOWN = 5
PERIODS_SHOWN = 10
_LINE_COLUMNS = "seller", "buyer", "plant", "line", "before", "after", "change"
_STEP_COLUMNS = "first_position", "last_position", "recorder", "reason"
_FIGURE_COLUMNS = "table", "subject", "date", "period", "figure", "before", "after"
_SINCE = Argument(label("From"), label("The earlier position, or a time."), "POSITION", parse=iso, alias="from")
_UNTIL = Argument(label("To"), label("The head by default."), "POSITION", parse=iso, alias="to")
_ENGINE = label("Work it out as this engine version did. The latest by default.")


@dataclass(frozen=True)
class Compared:
    viewpoint: Viewpoint
    difference: Difference

    def gains(self) -> dict[str, int]:
        """A participant's accounts hold only part of what the other side gains, so it is shown its own gain alone."""
        return {party: gain for party, gain in self.difference.gains().items() if self.viewpoint.party in ("", party)}

    def periods(self, limit: int) -> Periods:
        found = self.difference
        key = "periods", found.span, found.since, limit, self.viewpoint.scope, id(found)
        return self.viewpoint.remembered(key, lambda: (found, found.periods(limit)), heavy=True)[1]


@task(
    "diff",
    label("Differences"),
    label("Show what changed between two positions, for whom, and which facts caused it."),
    "audit",
    EVERY_ROLE,
    route="GET /differences/{span}",
    page="/differences",
)
def get_difference(
    caller: Caller,
    span: InSpan,
    since: Annotated[str, _SINCE],
    until: Annotated[str | None, _UNTIL] = None,
    party: AnyParty = None,
    out: Annotated[Output | None, writes_folder()] = None,
    engine: Annotated[int | None, Argument(label("Engine version"), _ENGINE, "N")] = None,
) -> Compared:
    compared = compare(caller.at(until, engine), span, since, party)
    if out:
        with out.as_folder() as path, ResultFolder(path) as folder:
            for name, rows in _tables(compared.difference, caller.wording).items():
                folder.write(name, csv_file(rows))
    return compared


def compare(viewpoint: Viewpoint, span: Span, since: str, party: str | None = None) -> Compared:
    """Up to the viewpoint's position."""
    first = viewpoint.context.position(since)
    party = viewpoint.whose(party)
    key = "difference", span, first, viewpoint.position, party, viewpoint.scope
    work = partial(comparing.diff, viewpoint.context, span, first, viewpoint.position, party, viewpoint.engine)
    return Compared(viewpoint, viewpoint.remembered(key, work, heavy=True))


def _tables(found: Difference, wording: Wording) -> dict[str, list[Sequence[object]]]:
    shares = (
        [*(getattr(step, name) for name in _STEP_COLUMNS), *line_row(line)]
        for step in found.steps
        for line in step.lines
    )
    facts = ((fact.position, fact.name, wording(fact.change)) for step in found.steps for fact in step.facts)
    return {
        "changed_lines": [_LINE_COLUMNS, *map(line_row, found.lines)],
        "causes": [(*_STEP_COLUMNS, *_LINE_COLUMNS), *shares],
        "changed_facts": [("position", "fact", "change"), *facts],
        "changed_figures": [_FIGURE_COLUMNS, *found.figures()],
    }


@get_difference.sends
def send_difference(compared: Compared) -> sent.Difference:
    return sent.difference_sent(compared.difference, compared.gains())


@get_difference.prints
def print_difference(compared: Compared) -> printed.Json:
    return printed.difference_json(compared.difference)


@get_difference.shows
def show_difference(compared: Compared) -> Iterator[Block]:
    found = compared.difference
    yield label("{span}, from position {since} to {until}", span=found.span, since=found.since, until=found.until)
    if found.lines or not found.vat:
        yield from show_changes(found.lines, compared.gains())
    yield from show_vat(found.vat)
    if (periods := compared.periods(PERIODS_SHOWN)).total:
        title = label("Rows of the period tables that changed: {count:,}. The largest:", count=periods.total)
        yield Lines(list(_periods(periods)), title)
    yield from map(_step, found.steps[:STEPS_SHOWN])
    if more := len(found.steps[STEPS_SHOWN:]):
        yield label("… and {count:,} more transactions. The files have them all.", count=more)


def _figure(figure: Figure) -> Message:
    return label("(none)") if figure is None else label("{figure:,}", figure=Decimal(figure))


def _periods(periods: Periods) -> Iterator[Message]:
    for _, figures in periods.largest:
        first = figures[0]
        changes = [joined([each.column, _figure(each.before), "→", _figure(each.after)]) for each in figures]
        line = label(
            "{subject} {day} period {period}: {changes}", day=first.day, period=first.period, subject="", changes=""
        )
        yield line.filled(subject=first.subject or label("prices"), changes=joined(changes, "; "))


def _step(step: Step) -> Lines:
    title = label(
        "Position {positions}, by {recorder} at {time}",
        positions=joined(dict.fromkeys((step.first_position, step.last_position)), "-"),
        recorder=step.recorder,
        time=market_time(step.recorded_at).replace(microsecond=0),
    )
    lines: list[Text] = [joined([fact.label, fact.change], ": ") for fact in step.facts[:FACTS_SHOWN]]
    if more := step.fact_count - len(lines):
        lines.append(label("Other facts: {count:,}", count=more))
    by_line: Counter[str] = Counter()
    for line in step.lines:
        by_line[line.line] += line.change
    shares = [label("{line} {amount:+,}", line=line, amount=amount) for line, amount in by_line.items()]
    lines.append(label("Its share: {shares}", shares=shares or label("no charge changes")))
    return Lines(lines, joined([title, step.reason], ": "))
