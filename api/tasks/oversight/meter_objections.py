"""Objecting to a day's meter data."""

import datetime as dt
from collections.abc import Iterator
from typing import Annotated

from api.layouts.view import Block
from api.tasks.arguments import Argument
from api.tasks.caller import Caller
from api.tasks.common_arguments import By, Reason, StepDate
from api.tasks.roles import PARTIES
from api.tasks.task import group, task
from domain.errors import Refusal
from domain.facts.agreed import MeterDataObjectedTo
from domain.messages import Message, Option, label
from ledger.oversight.meter_objections import object_to_meter_data

group("meters", label("Answer a day's meter data."))
TradingDate = Annotated[dt.date, Argument(label("Trading day"), metavar="DAY", positional=True)]


@task(
    "meters object",
    label("Object to meter data"),
    label("Object to a day's meter data, by 12:00 four days later. Silence is consent."),
    "facts",
    PARTIES,
    records=True,
)
def object_to_meters(
    caller: Caller, day: TradingDate, by: By = "", reason: Reason = "", date: StepDate = None
) -> MeterDataObjectedTo:
    if not (party := caller.acting_for(by)):
        raise Refusal(Message("argument.missing", "Give {option}.", option=Option("by")))
    return object_to_meter_data(caller.context, day, party, reason, caller.dated(date))


@object_to_meters.shows
def show_objection(objection: MeterDataObjectedTo) -> Iterator[Block]:
    yield label(
        "{by} objected on {on} to the meter data of {day}.", by=objection.by, on=objection.on, day=objection.day
    )
