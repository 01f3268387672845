"""Every kind of report. A published one must replay, so a change to a kind's cells needs a new engine version."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import Literal

from domain.errors import Refusal
from domain.market_time import ONE_DAY
from domain.messages import Message, Option, Term, label
from domain.oversight.reports import Cover, cover_of
from domain.procedure.articles import CIRCULAR_45, DECISION_13, DECREE_57, cite
from domain.procedure.life_cycle import Due
from projections.oversight.reports import direct_purchase, market, members, meters, regulator, signed
from projections.oversight.reports.asked import Asked
from projections.oversight.sections import Section

Readers = Literal["public", "members", "party", "regulator"]
DueRule = Callable[[Asked], Due | None]
_BEFORE_2025 = ("vcgm-2012", "vwem-2019")


def _after(days: int, at: time | None = None) -> DueRule:
    return lambda asked: Due(asked.span.last + timedelta(days=days), at)


def _before(day: int, month: int = 0, years_on: int = 1) -> DueRule:
    """By the end of the day before this one: in the next month, or in a named month of another year."""

    def due(asked: Asked) -> Due:
        following = date(asked.span.last.year + years_on, month, 1) if month else asked.span.last + ONE_DAY
        return Due(following.replace(day=day) - ONE_DAY)

    return due


def _a_day_from_intervention(asked: Asked) -> Due | None:
    """From its end, and since C16 Art. 127 from its start."""
    from_end = asked.registry.rulebook(asked.span.first).name in _BEFORE_2025
    moments = (event.end if from_end else event.start for event in market.interventions_in(asked))
    first = min(filter(None, moments), default=None)
    return Due(first.date() + ONE_DAY, first.time()) if first else None


def _ten_days_from_signing(asked: Asked) -> Due | None:
    signed = max((wire.signed for wire in direct_purchase.wires_of(asked) if wire.signed), default=None)
    return Due(signed + timedelta(days=10)) if signed else None


@dataclass(frozen=True)
class Kind:
    title: Message
    sections: Callable[[Asked], Iterable[Section]]
    readers: Readers
    article: Message
    due: Mapping[Cover, DueRule]  # for each span that it may cover
    final_due: DueRule | None = None  # of one that is published a second time, as final
    any_span: bool = False
    party_optional: bool = False  # with none, it is the operator's
    looks_ahead: bool = False  # it is published before its span

    def deadline(self, asked: Asked, final: bool = False) -> Due | None:
        rule = self.final_due if final else self.due.get("day" if self.any_span else cover_of(asked.span) or "week")
        return rule(asked) if rule else None

    def require(self, asked: Asked) -> None:
        if not self.any_span and cover_of(asked.span) not in self.due:
            wrong = Message(
                "report.wrong_span",
                "This report covers one of: {covers}. Write a day as 2026-10-05, a week from its Monday as "
                "2026-10-05..2026-10-11, a month as 2026-10 and a year as 2026.",
            )
            raise Refusal(wrong.filled(covers=[*map(Term, self.due)]))
        if asked.party and self.readers != "party":
            raise Refusal(Message("report.no_party", "This report is not one party's. Leave out {option}.", **_FOR))
        if not asked.party and self.readers == "party" and not self.party_optional:
            raise Refusal(Message("report.whose", "This report is one party's. Name it in {option}.", **_FOR))


_FOR = {"option": Option("for")}
KINDS: dict[str, Kind] = {
    "meters": Kind(
        label("Report of meter readings"), meters.readings, "party", cite(CIRCULAR_45, "74(2)"),
        {"day": _after(1)}, final_due=_after(5, time(16)),
    ),
    "prices": Kind(
        label("Report of market prices"), market.prices, "members", cite(CIRCULAR_45, 85),
        {"day": _after(2, time(9))}, final_due=_after(5, time(16)),
    ),
    "market": Kind(
        label("Report on the market's operation"), market.operation, "members", cite(CIRCULAR_45, 122),
        {"day": _after(1, time(15)), "week": _after(2, time(16)), "month": _before(20), "year": _before(31, 1)},
    ),
    "monitor": Kind(
        label("Report to the regulator on the market's operation"), regulator.monitoring, "regulator",
        cite(CIRCULAR_45, 124), {"month": _before(20), "year": _before(1, 3)},
    ),
    "participation": Kind(
        label("Report on a member's year in the market"), regulator.participation, "party",
        cite(CIRCULAR_45, "124(2)"), {"year": _before(1, 3)},
    ),
    "intervention": Kind(
        label("Report of an intervention in the market"), market.intervention, "members",
        cite(CIRCULAR_45, "124(3)"), {"day": _a_day_from_intervention}, any_span=True,
    ),
    "members": Kind(
        label("Report of the market's members"), members.members, "public", cite(CIRCULAR_45, "4(4)"),
        {"year": _before(1, 11, years_on=-1)}, looks_ahead=True,
    ),
    "dppa-list": Kind(
        label("Report of the parties to direct purchase"), direct_purchase.listing, "public",
        cite(DECREE_57, "20(4)-(5)"), {"month": _before(5)},
    ),
    "ineligible": Kind(
        label("Report of customers who may no longer buy directly"), direct_purchase.ineligible, "public",
        cite(DECREE_57, "20(7)"), {"year": _before(30, 11, years_on=-1)}, looks_ahead=True,
    ),
    "price-history": Kind(
        label("Report of five years of market prices"), market.price_history, "public", cite(DECREE_57, "20(8)"),
        {"year": _before(20, 1)},
    ),
    "dppa-01": Kind(
        label("Report on beginning direct purchase over a private wire"), direct_purchase.wire_begun, "party",
        cite(DECREE_57, "28(1)"), {"day": _ten_days_from_signing}, any_span=True,
    ),
    "dppa-02": Kind(
        label("Report on a year of direct purchase over a private wire"), direct_purchase.wire_year, "party",
        cite(DECREE_57, "28(1)"), {"year": _before(30, 1)},
    ),
    "dppa-03": Kind(
        label("Report on a month of direct purchase over the national grid"), direct_purchase.over_the_grid, "party",
        cite(DECREE_57, "28(2)"), {"month": _before(20)}, party_optional=True,
    ),
    "dppa-04": Kind(
        label("Report on a year of direct purchase over the national grid"), direct_purchase.over_the_grid, "party",
        cite(DECREE_57, "28(2)"), {"year": _before(30, 1)}, party_optional=True,
    ),
    # The timetable has the deadlines of these three, which count working days.
    "meter-record": Kind(
        label("Record of the month's metered energy"), signed.meter_record, "party", cite(CIRCULAR_45, 78),
        {"month": lambda asked: None},
    ),
    "qc-record": Kind(
        label("Record of the month's adjusted Qc"), signed.qc_record, "party", cite(DECISION_13, 34),
        {"month": lambda asked: None},
    ),
    "events": Kind(
        label("Record of the month's events"), signed.events_record, "party", cite(DECISION_13, "55(2)"),
        {"month": lambda asked: None},
    ),
}  # fmt: skip


def sections_of(kind: str, asked: Asked) -> list[Section]:
    KINDS[kind].require(asked)
    return list(KINDS[kind].sections(asked))
