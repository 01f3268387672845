"""A report's publication, and the audits that the operator must arrange (C45 Art. 113, 122-125)."""

import re
from datetime import date, time, timedelta
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from domain.errors import Invalid, Refusal
from domain.event import Event
from domain.facts.fact import Record
from domain.facts.registry import ROLES
from domain.facts.values import Day, Id, OptionalId, Text, require_in_order
from domain.market_time import Span
from domain.messages import Message, terms
from domain.procedure.life_cycle import Due

ReportKind = Literal[
    "meters", "prices", "market", "monitor", "participation", "intervention", "members",
    "dppa-list", "ineligible", "price-history", "dppa-01", "dppa-02", "dppa-03", "dppa-04",
    "meter-record", "qc-record", "events",
]  # fmt: skip
Cover = Literal["day", "week", "month", "year"]
AuditKind = Literal["yearly", "special", "software"]
NAMES = terms(ReportKind, Cover, AuditKind)
DAYS_TO_SEND_AUDIT = 10  # Art. 125(6)


def year_span(year: int) -> Span:
    return Span(date(year, 1, 1), date(year, 12, 31))


def parse_span_or_year(text: str) -> Span:
    year = text.strip()
    return Span.parse(f"{year}-01..{year}-12" if re.fullmatch("[0-9]{4}", year) else text)


def parse_month_or_year(text: str | Span) -> Span:
    span = parse_span_or_year(str(text))
    return span if cover_of(span) == "year" else Span.parse_month(span)


def cover_of(span: Span) -> Cover | None:
    """A week runs from Monday."""
    if len(span) == 1:
        return "day"
    if len(span) == 7 and span.first.weekday() == 0:
        return "week"
    if span.is_month:
        return "month"
    return "year" if span == year_span(span.first.year) else None


def months_in(span: Span) -> list[Span]:
    return sorted({Span.month_of(day) for day in span})


class ReportPublished(Event):
    """The report itself is not stored: its position gives it again, and its digest shows that it is the same."""

    KIND = "reports"

    report: str
    span: str
    party: str = ""
    final: bool = False
    revision: int  # runs from 1
    on: date
    at: time | None = None  # only of one that was published on the day that it was recorded
    position: int
    head_hash: str
    engine_version: int
    digest: str

    def key(self) -> str:
        return f"{self.report}|{self.span}|{self.party}"

    def about(self) -> str:
        return self.party

    def market_days(self) -> Span:
        return Span.parse(self.span)


class AuditArranged(Record):
    KIND = "audits"
    KEY = ("audit",)
    REFERS: ClassVar = {"requested_by": ROLES}

    audit: Id
    kind: AuditKind
    auditor: Text
    scope: Id  # a span or a year; of a software audit, an engine version
    requested_by: OptionalId = ""
    received: Day | None = None
    sent: Day | None = None

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.sent and not self.received:
            raise Invalid(Message("audits.sent_unreceived", "a report that was sent on needs the day it was received"))
        require_in_order(self, "received", "sent")
        if self.requested_by and self.kind != "special":
            raise Invalid(Message("audits.requested", "only a special audit is requested by a member"))
        if self.kind == "software":
            if not re.fullmatch("[1-9][0-9]{0,2}", self.scope):
                raise Invalid(Message("audits.engine", "the scope of a software audit is an engine version, such as 2"))
            return self
        try:
            parse_span_or_year(self.scope)
        except Refusal:
            raise Invalid(Message("audits.scope", "scope is a year or a span, such as 2026 or 2026-10")) from None
        return self

    @property
    def send_by(self) -> Due | None:
        return Due(self.received + timedelta(days=DAYS_TO_SEND_AUDIT)) if self.received else None
