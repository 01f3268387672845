"""Notices for a settlement that is about to use a figure which its plan no longer bears out."""

from collections.abc import Iterator
from datetime import date

from domain.corrections.planning import C12_CONTRACTS, CAN_TO_ONE_DECIMAL
from domain.engines import LATEST
from domain.errors import NotInBundle, Refusal, StoreFailure
from domain.exact import MICRO
from domain.facts.fact import Sheet
from domain.facts.parameters import ParameterSet
from domain.facts.registry import PlantRegistered, UnitRegistered
from domain.facts.series import ContractQuantitiesSet
from domain.market_time import ONE_DAY, Span
from domain.messages import Action, Message, Option, joined
from domain.planning.adjustment import QcAdjustmentEvent
from domain.planning.keys import year_or_span
from domain.planning.quantity_tables import QUANTITY_TABLES
from domain.planning.workings import SOURCE, PlanWorked, Task
from projections.facts.in_force import Facts
from projections.findings import Finding
from projections.planning.book import PlanBook, once
from projections.planning.earlier import as_recorded, by_its_own_rules, worked_in
from projections.planning.months import approved
from projections.planning.outputs import Figure, Working
from projections.planning.tasks import WORK

_QC_PARAMETERS = ("alpha|", "period_minutes|", "rulebook|", "takes_price|")
_CARRIED = ("contract_price", "variable_price", "x1", "bid_cap")
_CORRECTED_BY = {
    "can": CAN_TO_ONE_DECIMAL.name,
    "x1": "rounded_ratios",
    "contract-price": C12_CONTRACTS.name,
    "exchange-difference": C12_CONTRACTS.name,
}

_OUT_OF_DATE = Message("plan.out_of_date", "The recorded {figure} for {span} is out of date: {why}")
_PLAN_CHANGED = Message("plan.changed", "its plan has changed")
_CARRIED_OVER = Message(
    "plan.carried_over", "The {name} in force on {day} was worked for {span}, and none has been recorded since"
)
_NOT_RECORDED = Message(
    "qc_adjustment.not_recorded",
    "Adjustment {id} set Qc for {month} at {qc:,} kWh, but the periods on record come to {recorded:,} kWh",
)
_NOT_IN_BUNDLE = Message(
    "plan.not_in_bundle", "NOT CHECKED: whether planned figures are up to date, since the bundle lacks their plans"
)

Notice = tuple[str, Message]  # whom it concerns, and what it says
Cell = tuple[str, str, date, int | None]


def findings(facts: Facts, span: Span) -> list[Finding]:
    book = PlanBook(facts)
    try:
        outdated = (found for record in worked_in(book, span) for found in _outdated(book, record, span))
        found = [*outdated, *_carried_over(book, span), *_adjustments_not_recorded(book, span)]
    except NotInBundle:
        found = [("", _NOT_IN_BUNDLE)]
    return [Finding(message, subject, None, ()) for subject, message in found]


def _cells(book: PlanBook, working: Working, span: Span) -> dict[Cell, Figure]:
    return {
        (figure.name, figure.subject, day, figure.period): figure
        for figure in working.figures(book)
        if figure.recorded_micros is not None and figure.span.overlaps(span)
        for day in figure.span
        if day in span
    }


@once
def _last_changes(book: PlanBook, span: Span) -> dict[str, int]:
    """The last position at which anything that Qc may rest on changed, by plant. Units count as the market's."""
    facts = book.facts
    events = []
    for table in (*QUANTITY_TABLES, PlantRegistered, UnitRegistered, ParameterSet, QcAdjustmentEvent):
        if issubclass(table, Sheet):
            events += facts.reader.ending_in(table.KIND, span)
        else:
            streams = facts.histories(table).items()
            events += [own[-1] for key, own in streams if table is not ParameterSet or key.startswith(_QC_PARAMETERS)]
    events.sort(key=lambda found: found.position)
    return {"" if e.event.stream_kind() == UnitRegistered.KIND else e.event.about(): e.position for e in events}


def _untouched(book: PlanBook, record: PlanWorked) -> bool:
    """Allocating every plant's month again would take as long as settling it, so it is done only where needed."""
    changes = _last_changes(book, record.task.span)
    return max(changes.get("", 0), changes.get(record.task.subject, 0)) <= record.basis


def _outdated(book: PlanBook, record: PlanWorked, span: Span) -> Iterator[Notice]:
    """A figure that someone has since imported over is theirs, and no longer the plan's."""
    if record.task.calculation == "qc" and _untouched(book, record):
        return
    cause: Message | None = None
    try:
        now = _cells(book, WORK[record.task.calculation](book, record.task), span)
        if not any(figure.differs for figure in now.values()):
            return
    except StoreFailure:
        raise
    except Refusal as refusal:
        now = {}
        cause = joined(refusal.details[:3], "; ") if refusal.details else refusal.message
    try:
        ours = {cell: old for cell, old in _cells(book, as_recorded(book, record), span).items() if not old.differs}
    except StoreFailure:
        raise
    except Refusal:  # the periods themselves have changed, which settlement reports
        return
    task = record.task
    if cause and ours:
        # The market's figures rest on many parties' plans, and everyone sees its notices.
        see = Message(
            "plan.see",
            "see {action} for {figure} {span}",
            action=Action("plan"),
            figure=task.figure,
            span=year_or_span(task.span),
        )
        detail = cause if task.subject else see
        why = Message("plan.no_longer_works", "its plan no longer works ({detail})", detail=detail)
        yield task.subject, _out_of_date(next(iter(ours.values())), task, why)
    elif changed := [new for cell, new in now.items() if new.differs and cell in ours]:
        why = Message(
            "plan.why_stale",
            "{reasons}, and {change}. {remedy}",
            reasons=_reasons(book, record, span, now),
            change=_change(changed),
            remedy=_remedy(task),
        )
        yield task.subject, _out_of_date(changed[0], task, why)


def _change(changed: list[Figure]) -> Message:
    first = changed[0]
    if first.period:
        return Message("plan.periods_differ", "{count:,} periods differ", count=len(changed))
    return Message("plan.would_be", "{old} would now be {new}", old=first.on_record, new=first.value)


def _reasons(book: PlanBook, record: PlanWorked, span: Span, now: dict[Cell, Figure]) -> Message:
    """Whether it is the plan that has changed, or a rule, or both."""
    if record.engine_version == book.facts.engine.number:
        return _PLAN_CHANGED
    try:
        unchanged_rules = _cells(book, by_its_own_rules(book, record), span)
    except StoreFailure:
        raise
    except Refusal:
        return _PLAN_CHANGED
    if unchanged_rules == now:
        return _PLAN_CHANGED
    name = _CORRECTED_BY.get(record.task.calculation)
    rules = [joined([one.article, one.sentence], ": ") for one in LATEST.corrections if one.name == name]
    rule_changed = Message(
        "plan.rule_changed",
        "it was worked under engine version {old}, a rule differs in version {new}",
        old=record.engine_version,
        new=book.facts.engine.number,
    )
    if rules:
        rule_changed = joined([rule_changed, " (", rules[0], ")"], "")
    plan_changed = any(old.differs for old in unchanged_rules.values())
    return joined([_PLAN_CHANGED, rule_changed], ", ") if plan_changed else rule_changed


def _remedy(task: Task) -> Message:
    """It names the plant, or it would also replace the figures that were imported for other plants."""
    options: list[object] = []
    if task.subject and task.calculation != "thermal-cap":
        options += [Option("plant"), task.subject]
    if task.billed_in:
        options += [Option("billed_in"), task.billed_in]
    return Message(
        "plan.record_again",
        "Record it again: {action} for {request}, with {record} and {reason}",
        action=Action("plan"),
        request=joined([task.figure, year_or_span(task.span), *options]),
        record=Option("record"),
        reason=Option("reason"),
    )


def _out_of_date(figure: Figure, task: Task, why: Message) -> Message:
    return _OUT_OF_DATE.filled(figure=figure.name, span=task.span if figure.period else figure.span, why=why)


def _carried_over(book: PlanBook, span: Span) -> Iterator[Notice]:
    """A parameter holds until the next one, so a month that is not worked is settled on the month before."""
    for (name, subject), own in book.registry.parameters.dated.items():
        ends = [min(span.last, following.valid_from - ONE_DAY) for following in own[1:]] + [span.last]
        for record, last in zip(own, ends, strict=True):
            in_use = name in _CARRIED and max(record.valid_from, span.first) <= last
            if in_use and (meant := _worked_for(book, record)) and meant.last < last:
                yield subject, _CARRIED_OVER.filled(name=name, day=last, span=meant)


def _worked_for(book: PlanBook, record: ParameterSet) -> Span | None:
    source = book.recorded(record).stamp.source
    if source is None or not source.file.startswith(SOURCE):
        return None
    tasks = (found.task for found in worked_in(book, Span.of_day(record.valid_from)))
    return next((task.span for task in tasks if task.source == source.file), None)


def _adjustments_not_recorded(book: PlanBook, span: Span) -> Iterator[Notice]:
    """An approved adjustment counts, but settlement sees it only through the periods on record."""
    last_moves = {
        (found.adjustment.proposal.plant, Span.parse(move.month)): (found.adjustment.id, move.after_kwh)
        for found in approved(book)
        for move in found.adjustment.proposal.moves
    }
    for (plant, month), (name, after_kwh) in last_moves.items():
        if month.overlaps(span):
            micros = sum(sum(sheet.values) for sheet in book.facts.sheets(ContractQuantitiesSet, month, [plant]))
            if abs(micros - after_kwh * MICRO) >= MICRO:
                yield plant, _NOT_RECORDED.filled(id=name, month=month, qc=after_kwh, recorded=micros // MICRO)
