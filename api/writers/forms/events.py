"""A plant's confirmed events (Form 15; D13 App. 7), and its outages for the buyer (Form 17)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from api.language.names import EVENT_KINDS, STATUSES
from api.layouts.forms import events as layouts
from api.layouts.forms import heads
from api.layouts.forms.editions import CIRCULAR_16, DECISION_13, forms_under
from api.layouts.forms.events import Entry, EventTable
from api.writers.documents.model import Cell, Column, Document, Lang, Table
from api.writers.forms import phrases
from domain.market_time import Span
from domain.messages import Message, Text, joined, label
from projections.statements.confirmed_events import ConfirmedEvents, Occurrence, last_moment

_TITLE = label("CONFIRMATION OF EVENTS")
_MONTHLY_TITLE = label("CONFIRMATION OF EVENTS, MONTH {month} OF {year}")
_OUTAGES_TITLE = label("OPERATING INFORMATION")
_PLEDGE = Message("form.events_pledge", "The generator answers for the accuracy and truth of this record of events.")
_OUTAGES_PLEDGE = Message(
    "form.outages_pledge",
    "The generator answers for the accuracy and truth of this information on the plant's operation.",
)
_RUNNING = label("Still running")


def events_document(events: ConfirmedEvents, lang: Lang = "vi") -> Document:
    first, *others = (plant_events(events, plant) for plant in events.by_plant)
    return replace(first, lang=lang, annexes=others)


def outages_document(events: ConfirmedEvents, lang: Lang = "vi") -> Document:
    first, *others = (_plant_outages(events, plant) for plant in events.by_plant)
    return replace(first, lang=lang, annexes=others)


def plant_events(events: ConfirmedEvents, plant: str) -> Document:
    span = events.span
    is_current = forms_under(events.registry.rulebook(span.last).name) is CIRCULAR_16
    found = [_as_at_the_end(one, span) for one in events.by_plant[plant]]
    tables = []
    for number, layout in enumerate((*layouts.OFFICIAL, *layouts.FURTHER, layouts.OTHERS), 1):
        title = layout.title if is_current else layout.title_before_2025 or layout.title
        title = title.filled(operator="NSMO" if is_current else "SMO")
        table = _table(phrases.captioned(number, title), layout, found, span)
        if table.rows or layout in layouts.OFFICIAL or (is_current and layout in layouts.FURTHER):
            tables.append(table)
    return replace(
        _framed(events, plant, tables),
        title=_MONTHLY_TITLE.filled(month=span.first.month, year=span.first.year) if span.is_month else _TITLE,
        subtitle=CIRCULAR_16.source.filled(number=15) if is_current else DECISION_13.source.filled(number=7),
        closing=[_PLEDGE, phrases.PLACE_AND_DATE],
        signatures=[phrases.signature(phrases.GENERATOR), phrases.signature(phrases.OPERATOR)],
        sheet=joined([plant[:18], label("Events")]),
        landscape=True,
    )


def _plant_outages(events: ConfirmedEvents, plant: str) -> Document:
    tables = [
        _table(phrases.captioned(number, layout.title), layout, events.outages[plant], events.span)
        for number, layout in enumerate(layouts.OUTAGES, 1)
    ]
    return _framed(events, plant, tables)


def _framed(events: ConfirmedEvents, plant: str, tables: Sequence[Table]) -> Document:
    span, registry = events.span, events.registry
    name, owner = phrases.plant_and_owner(registry, plant, events.last_days[plant])
    rulebooks = dict.fromkeys(registry.rulebook(day).name for day in span)
    return Document(
        title=_OUTAGES_TITLE,
        issuer=owner,
        masthead=phrases.MASTHEAD,
        subtitle=CIRCULAR_16.source.filled(number=17),
        heading=heads.PLANT_LINE.filled(plant=name),
        facts=[phrases.span_fact(span)],
        tables=tables,
        closing=[_OUTAGES_PLEDGE, phrases.PLACE_AND_DATE],
        notices=events.notices.messages(),
        signatures=[phrases.signature(phrases.GENERATOR)],
        provenance=phrases.provenance(events.position, events.head_hash, "", rulebooks),
        footer=phrases.footer([plant, phrases.span_text(span)], events.position, events.head_hash),
        sheet=plant,
    )


def _as_at_the_end(one: Occurrence, span: Span) -> Occurrence:
    """An outage that is still running ends with the month (C16 App. III, Art. 46(3))."""
    if one.is_outage and (one.end is None or one.end.date() > span.last):
        return one._replace(end=last_moment(span.last), status="running")
    return one


def _table(title: Text, layout: EventTable, found: Sequence[Occurrence], span: Span) -> Table:
    columns: list[Column] = []
    for entry in layout.entries:
        halves = [Column(layouts.DATE, entry.heading), Column(layouts.CLOCK, entry.heading)]
        columns += halves if entry.is_time else [Column(entry.heading)]
    own = (one for one in found if one.kind in layout.kinds)
    return Table(
        title, columns, [[cell for entry in layout.entries for cell in _cells(one, entry, span)] for one in own]
    )


def _cells(one: Occurrence, entry: Entry, span: Span) -> Iterator[Cell]:
    detail = getattr(one.logged, entry.detail, None)
    if entry.is_time:
        moment: datetime | None = getattr(one, entry.holds, detail) if entry.kind in ("", one.kind) else None
        yield from (f"{moment:%d-%m-%Y}", f"{moment:%H:%M}") if moment else (None, None)
    elif entry.detail:
        yield joined([(detail * 100).normalize() + 0]) if isinstance(detail, Decimal) else detail or None
    elif entry.holds == "subject":
        yield one.subject or layouts.WHOLE_MARKET
    elif entry.holds == "kind":
        yield EVENT_KINDS[one.kind]
    else:
        yield _note(one, span) if entry.holds == "note" else None


def _note(one: Occurrence, span: Span) -> Text:
    if one.kind == "forced" and one.status in ("running", "returned"):
        return (layouts.RUNS_ON if one.status == "running" else layouts.NOT_SYNCHRONISED).filled(month=span.last.month)
    is_running = one.status == "running" or (one.end is None and one.kind != "paid_start")
    kind = EVENT_KINDS[one.kind] if one.kind == "agc_test" else ""
    status = "" if one.is_outage else STATUSES[one.status]
    synchronised = one.logged and one.logged.synchronised
    when = label("synchronised at {time}", time=synchronised) if synchronised else ""
    return joined([one.event, kind, status, when, _RUNNING if is_running else ""], "; ")
