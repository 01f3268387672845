"""The monthly review of a plant's events, and of the outage log against the evidence."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

from pydantic import BaseModel

from api.language.names import name_of
from api.layouts.view import Block, Cell, Table
from api.tasks.arguments import Argument
from api.tasks.caller import Caller
from api.tasks.common_arguments import InMonth, InSpan, StepDate
from api.tasks.roles import OPERATOR
from api.tasks.task import task
from domain.market_time import Span
from domain.messages import Message, Option, Term, label, terms
from ledger.billing import confirming

terms("tripped", "unplanned_repair_started", "repair_started", "returned", "start_succeeded", "start_failed")
_PLANT = Argument(
    label("Plant"), label("The plant whose list was received."), "PLANT", flags=("--for",), widget="party"
)
_CLOSE = Argument(label("Close the review"), label("Both sides have agreed the list."))
_RECORD = Argument(label("Correct the outage log"))


class Review(BaseModel):
    plant: str
    month: str
    closed: bool
    deadline: dt.date | None


@task(
    "event review",
    label("Review a plant's events"),
    label("Open a plant's monthly review: three working days in which events may be added and removed."),
    "procedure",
    OPERATOR,
    records=True,
    route="POST /reviews/{month}",
)
def review_events(
    caller: Caller,
    month: InMonth,
    plant: Annotated[str, _PLANT],
    close: Annotated[bool, _CLOSE] = False,
    date: StepDate = None,
) -> Review:
    review = confirming.review_events(caller.context, month, plant, date, close)
    return Review(plant=review.plant, month=str(review.month), closed=review.closed, deadline=review.deadline)


@review_events.shows
def show_review(review: Review) -> Iterator[Block]:
    if review.closed:
        said = Message("review.is_closed", "The review of {plant} for {month} is closed.")
    else:
        said = Message("review.is_open", "The review of {plant} for {month} is open until {deadline}.")
    yield said.filled(plant=review.plant, month=Span.parse(review.month), deadline=review.deadline)


@dataclass(frozen=True)
class Retimed:
    unit: str
    boiler: str
    status: str
    logged: dt.datetime
    evidenced: dt.datetime
    source: str


@dataclass(frozen=True)
class Retimings:
    span: str
    recorded: bool
    outages: list[Retimed]


@task(
    "event outages",
    label("Outage times against the evidence"),
    label("List the trips and repairs whose best-ranked evidence gives another time than the outage log."),
    "procedure",
    OPERATOR,
    records=True,
)
def retime_outages(caller: Caller, span: InSpan, record: Annotated[bool, _RECORD] = False) -> Retimings:
    context = caller.context
    found = confirming.retime_outages(context, span) if record else confirming.outage_retimings(context, span)
    outages = [Retimed(line.unit, line.boiler, line.status, line.time, best.time, best.source) for line, best in found]
    return Retimings(str(span), record, outages)


@retime_outages.shows
def show_retimings(found: Retimings) -> Iterator[Block]:
    if not found.outages:
        yield label("No evidence speaks against the outage log for {span}.", span=Span.parse(found.span))
        return
    columns = [
        name_of("unit"),
        label("Boiler"),
        label("Status"),
        label("Logged"),
        label("By the evidence"),
        label("Source"),
    ]
    rows: list[list[Cell]] = [
        [each.unit, each.boiler, Term(each.status), each.logged, each.evidenced, Term(each.source)]
        for each in found.outages
    ]
    yield Table(columns, rows)
    if found.recorded:
        yield Message("outages.corrected", "The outage log is corrected.")
    else:
        unrecorded = Message("outages.unrecorded", "Nothing was recorded. To correct the log, add {option}.")
        yield unrecorded.filled(option=Option("record"))
