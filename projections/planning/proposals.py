"""Works out what a monthly adjustment would move, from the plans and the adjustments already approved."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction

from domain.errors import IllegalMove, Refusal
from domain.exact import round_half_away
from domain.facts.table_labels import either, table_label
from domain.market_time import ONE_DAY, Span
from domain.messages import Message, joined
from domain.planning import hydrology, moves
from domain.planning.adjustment import Ground, MonthMove, PeriodCap
from domain.planning.quantities import PlanCannotBeMet
from domain.planning.quantity_tables import (
    AvailabilityRevised,
    HydrologyReported,
    LowWaterReported,
    MonthAheadPlanned,
    MonthPlanned,
    RepairBroughtForward,
)
from projections.planning import proposal_messages as say
from projections.planning.book import PlanBook
from projections.planning.curves import Curve
from projections.planning.months import above_availability, availability, month_quantity, moves_of
from projections.planning.periods import allocate, energy_kwh
from projections.planning.steps import Step, given, plan_lacks, rows_for
from projections.planning.year import alpha_of, first_qc_day, is_weekly, qc_months


@dataclass
class Draft:
    """A proposal in the making. It notes the position of each fact that is read for it."""

    book: PlanBook
    plant: str
    month: Span
    on: date
    changed_on: date | None = None
    repair_ends: date | None = None
    moves: list[MonthMove] = field(default_factory=list)
    caps: list[PeriodCap] = field(default_factory=list)
    notices: list[Message] = field(default_factory=list)
    worked_from: set[int] = field(default_factory=set)

    def read(self, step: Step) -> Fraction:
        self.worked_from |= step.worked_from()
        return step.value

    def qc_kwh(self, month: Span) -> int:
        return int(self.read(month_quantity(self.book, self.plant, month)))

    def available_kwh(self, month: Span) -> int:
        return int(self.read(availability(self.book, self.plant, month)))

    def rest_of_year(self) -> list[Span]:
        return [month for month in qc_months(self.book, self.plant, self.month.first.year) if month >= self.month]

    def move(self, months: Sequence[Span], after_kwh: Sequence[int]) -> None:
        for month, after in zip(months, after_kwh, strict=True):
            if after != (before := self.qc_kwh(month)):
                self.moves.append(MonthMove(month=str(month), before_kwh=before, after_kwh=after))

    def require_month_ahead(self) -> None:
        if self.on >= self.month.first:
            raise IllegalMove(say.MONTH_BEGUN.filled(month=self.month, on=self.on))


def work_proposal(draft: Draft, ground: Ground) -> None:
    first_qc_day(draft.book, draft.plant, draft.month)
    _GROUNDS[ground](draft)
    for move in draft.moves:
        draft.notices += above_availability(draft.book, draft.plant, Span.parse(move.month), move.after_kwh)


def _repair_moved(draft: Draft) -> None:
    draft.require_month_ahead()
    changed_on = draft.changed_on or draft.on
    if changed_on > draft.on:
        raise Refusal(say.CHANGED_LATER.filled(changed_on=changed_on, on=draft.on))
    changed = {month: found for month in draft.rest_of_year() if (found := _repair_month(draft, month))}
    for month in [month for month in changed if month < moves.first_month_touched(changed_on)]:
        draft.notices.append(say.CHANGED_TOO_LATE.filled(changed_on=changed_on, month=month))
        del changed[month]
    term_months = _term_months(draft)
    after_kwh = moves.move_repair_within(changed, term_months)
    offered = sum(map(moves.given_up, changed.values()))
    changes = [after - month.qc_kwh for month, after in zip(changed.values(), after_kwh, strict=True)]
    taken = sum(change for change in changes if change > 0)
    lapsed = -sum(changes)
    outcome = say.REPAIR_OUTCOME.filled(offered=offered, term=say.TERMS[term_months], taken=taken)
    if not any(changes):
        raise PlanCannotBeMet(say.NOTHING_MOVES.filled(outcome=outcome), draft.notices)
    if lapsed:
        draft.notices.append(say.DECEMBER_LAPSES.filled(lapsed=lapsed))
    if taken + lapsed < offered:
        draft.notices.append(say.REST_STAYS.filled(outcome=outcome))
    for (month, found), after in zip(changed.items(), after_kwh, strict=True):
        hours = draft.book.need(AvailabilityRevised, draft.plant, month).event.revised_hours
        draft.moves.append(MonthMove(month=str(month), before_kwh=found.qc_kwh, after_kwh=after, hours=hours))


def _term_months(draft: Draft) -> int:
    """The length of the terms whose totals a moved repair keeps."""
    by_technology = dict(draft.book.registry.rulebook(draft.month.last).repair_moves_within_months)
    return by_technology.get(draft.book.plant(draft.plant, draft.month.last).technology, 12)


def _repair_month(draft: Draft, month: Span) -> moves.RepairMonth | None:
    """None where the month's hours stand as they did in the year's plan, or at the last move that was approved."""
    book = draft.book
    revised = draft.book.find(AvailabilityRevised, draft.plant, month)
    if revised is None or revised.event.revised_hours is None:
        return None
    moved = [Fraction(move.hours) for _, move in moves_of(book, draft.plant, month) if move.hours is not None]
    old = moved[-1] if moved else draft.read(given(book.need(MonthPlanned, draft.plant, month), "available_hours"))
    new = draft.read(given(revised, "revised_hours"))
    if new == old:
        return None
    lapses = month.first.month == 12 and book.registry.rulebook(month.last).december_repair_lapses
    return moves.RepairMonth(draft.qc_kwh(month), draft.available_kwh(month), old, new, lapses)


def _availability(draft: Draft) -> None:
    draft.require_month_ahead()
    months = draft.rest_of_year() if draft.book.method(draft.month.last).year_ahead else [draft.month]
    qc_kwh = [draft.qc_kwh(m) for m in months]
    available_kwh = [draft.available_kwh(m) for m in months]
    if qc_kwh[0] <= available_kwh[0]:
        raise PlanCannotBeMet(say.WITHIN_AVAILABLE.filled(qc=qc_kwh[0], month=draft.month, available=available_kwh[0]))
    draft.move(months, moves.lower_to_available(qc_kwh, available_kwh))


def _hydrology(draft: Draft) -> None:
    book = draft.book
    plant = draft.plant
    month = draft.month
    day = first_qc_day(book, plant, month)
    if not (method := book.method(day)).year_ahead:
        raise Refusal(say.NO_HYDROLOGY.filled(rulebook=method.rulebook))
    if book.plant(plant, day).technology != "hydro" or is_weekly(book, plant, day):
        raise Refusal(say.NOT_LARGE_HYDRO.filled(plant=plant))
    draft.require_month_ahead()
    planned_kwh = draft.read(given(book.need(MonthAheadPlanned, plant, month), "planned_kwh"))
    cases = _hydrology_cases(draft, planned_kwh)
    met = [name for name, conditions in cases.items() if all(condition.holds for condition in conditions)]
    if not met:
        unmet = [
            joined([name, condition.wording], ": ")
            for name, conditions in cases.items()
            for condition in conditions
            if not condition.holds
        ]
        raise PlanCannotBeMet(say.NO_CASE_MET.filled(plant=plant, month=month), unmet)
    draft.move([month], [min(round_half_away(planned_kwh), draft.available_kwh(month))])
    if not draft.moves:
        raise PlanCannotBeMet(say.ALREADY_AT_AVAILABLE.filled(month=month, available=draft.available_kwh(month)))
    draft.notices.append(say.CASE_MET.filled(case=met[0]))


def _hydrology_cases(draft: Draft, planned_kwh: Fraction) -> dict[Message, list[hydrology.Condition]]:
    book = draft.book
    plant = draft.plant
    month = draft.month
    cases = {}
    if report := book.find(HydrologyReported, plant, month):
        draft.worked_from.add(report.position)
        alpha = draft.read(alpha_of(book, plant, month.first))
        cases[say.CASE.filled(number=1)] = hydrology.wet_year(report.event, alpha, draft.qc_kwh(month), planned_kwh)
        cases[say.CASE.filled(number=2)] = hydrology.dry_year(report.event, alpha, draft.qc_kwh(month), planned_kwh)
    if low := book.find(LowWaterReported, plant, month):
        draft.worked_from.add(low.position)
        previous_kwh = draft.qc_kwh(Span.month_of(month.first - ONE_DAY))
        cases[say.CASE.filled(number=3)] = hydrology.low_water(
            low.event, previous_kwh, draft.qc_kwh(month), planned_kwh
        )
    if not cases:
        reports = either(map(table_label, (HydrologyReported.KIND, LowWaterReported.KIND)))
        raise plan_lacks(rows_for(reports, plant, month))
    return cases


def _repair_brought_forward(draft: Draft) -> None:
    if draft.repair_ends is None or draft.repair_ends <= draft.month.last:
        raise Refusal(say.REPAIR_END_NEEDED.filled(month=draft.month))
    found = allocate(draft.book, draft.plant, draft.month)
    periods = found.expected.periods
    remaining = Curve.read(draft.book, RepairBroughtForward, draft.plant, periods)
    if not any(remaining.positions):
        raise plan_lacks(say.NO_EARLY_REPAIRS.filled(plant=draft.plant, month=draft.month))
    draft.read(remaining.whole())
    left = [None if kw is None else energy_kwh(kw, p) for p, kw in zip(periods, remaining.values, strict=True)]
    capped = moves.cap_periods(found.qc_kwh, left)
    if not (shortfall := int(draft.read(found.whole())) - sum(capped)):
        raise PlanCannotBeMet(say.NO_PERIOD_CUT.filled(month=draft.month))
    cut = zip(periods, found.qc_kwh, capped, strict=True)
    draft.caps = [
        PeriodCap(day=period.day, period=period.number, most_kwh=new) for period, old, new in cut if new < old
    ]
    draft.move([draft.month], [sum(capped)])
    if (ending := Span.month_of(draft.repair_ends)) in draft.rest_of_year():
        draft.move([ending], [draft.qc_kwh(ending) + shortfall])


_GROUNDS: dict[Ground, Callable[[Draft], None]] = {
    "repair_moved": _repair_moved,
    "availability": _availability,
    "hydrology": _hydrology,
    "repair_brought_forward": _repair_brought_forward,
}
