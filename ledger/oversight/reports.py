"""Writes, publishes and replays the periodic reports."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from domain.errors import DamagedLedger, Refusal, StoreFailure
from domain.event import Recorded
from domain.market_time import ALWAYS, Span
from domain.messages import Action, Message, Option, joined
from domain.oversight.reports import ReportPublished
from domain.procedure.dates import require_in_order
from domain.procedure.life_cycle import Due
from ledger.billing.procedure import step_day
from ledger.context import AsOf, Context
from ledger.store import Head
from projections.facts.in_force import Facts
from projections.oversight.reports.asked import Asked
from projections.oversight.reports.kinds import KINDS, sections_of
from projections.oversight.sections import Section, digest_of
from projections.replay import Fault


@dataclass(frozen=True)
class Wanted:
    kind: str
    span: Span
    party: str = ""

    @classmethod
    def of(cls, published: ReportPublished) -> "Wanted":
        return cls(published.report, published.market_days(), published.party)

    def asked(self, facts: Facts) -> Asked:
        return Asked(facts, self.span, self.party)

    @property
    def name(self) -> Message:
        return joined([KINDS[self.kind].title if self.kind in KINDS else self.kind, self.span, self.party], ", ")


@dataclass(frozen=True)
class Report:
    wanted: Wanted
    sections: list[Section]
    head: Head
    engine_version: int
    reporter: str  # the name of the party, or of the operator
    whole_market: bool

    @property
    def digest(self) -> str:
        return digest_of(self.sections)


@dataclass(frozen=True)
class Publication:
    event: ReportPublished
    due: Due | None
    is_new: bool = False

    @property
    def is_late(self) -> bool:
        return self.due is not None and self.due.is_past(self.event.on, self.event.at)


def report(context: Context, wanted: Wanted, as_of: AsOf = None, engine: int | None = None) -> Report:
    facts = context.facts(as_of, engine)
    asked = wanted.asked(facts)
    sections = sections_of(wanted.kind, asked)
    registry = asked.registry
    reporter = registry.participants.get(wanted.party or next(iter(registry.with_role("operator")), ""))
    return Report(
        wanted=wanted,
        sections=sections,
        head=context.head(facts.position),
        engine_version=facts.engine.number,
        reporter=reporter.name if reporter else wanted.party,
        whole_market=all(map(registry.whole_market, wanted.span)),
    )


def publish(context: Context, wanted: Wanted, on: date | None = None, final: bool = False) -> Publication:
    """Publishing the same figures again records nothing. They are worked before the write lock is taken."""
    if final and not KINDS[wanted.kind].final_due:
        once = Message("report.never_final", "This report has no final edition. Leave out {option}.")
        raise Refusal(once.filled(option=Option("final")))
    worked = report(context, wanted)
    with context.writing() as writer:
        facts = context.facts(writer.base.position)
        earlier = editions(facts, wanted)
        due = KINDS[wanted.kind].deadline(wanted.asked(facts), final)
        if earlier and earlier[-1].digest == worked.digest and earlier[-1].final >= final:
            return _publication(facts, earlier[-1])
        on = step_day(context, on, *(each.on for each in earlier))
        require_in_order(on, (each.on for each in earlier), wanted.name)
        _require_ended(wanted, on)
        event = ReportPublished(
            report=wanted.kind,
            span=str(wanted.span),
            party=wanted.party,
            final=final or any(each.final for each in earlier),
            revision=len(earlier) + 1,
            on=on,
            at=context.time_on(on),
            position=worked.head.position,
            head_hash=worked.head.hash,
            engine_version=worked.engine_version,
            digest=worked.digest,
        )
        writer.append(event)
    return Publication(event, due if _meets_a_deadline(event, earlier) else None, is_new=True)


def _require_ended(wanted: Wanted, on: date) -> None:
    """A date before the figures existed would pass for a deadline that was met."""
    kind = KINDS[wanted.kind]
    if on < wanted.span.last and not (kind.any_span or kind.looks_ahead):
        early = Message("report.too_early", "A report on {span} cannot be published on {on}, before that has ended.")
        raise Refusal(early.filled(span=wanted.span, on=on))


def _meets_a_deadline(event: ReportPublished, earlier: list[ReportPublished]) -> bool:
    """A revision has none of its own."""
    return all(each.final != event.final for each in earlier if each.revision < event.revision)


def _publication(facts: Facts, event: ReportPublished) -> Publication:
    wanted = Wanted.of(event)
    if not _meets_a_deadline(event, editions(facts, wanted)):
        return Publication(event, None)
    return Publication(event, KINDS[wanted.kind].deadline(wanted.asked(facts), event.final))


def editions(facts: Facts, wanted: Wanted) -> list[ReportPublished]:
    key = f"{wanted.kind}|{wanted.span}|{wanted.party}"
    return [found.event for found in facts.reader.streams(ReportPublished.KIND, [key])]


def recorded(facts: Facts, within: Span = ALWAYS) -> list[Recorded[ReportPublished]]:
    """Those whose span ends within these days."""
    return sorted(facts.reader.ending_in(ReportPublished.KIND, within), key=lambda found: found.position)


def publications(facts: Facts, within: Span, shown: Callable[[ReportPublished], bool]) -> list[Publication]:
    return [_publication(facts, found.event) for found in recorded(facts, within) if shown(found.event)]


def as_published(context: Context, event: ReportPublished) -> Report:
    """Never other figures than those that were published."""
    again = report(context, Wanted.of(event), event.position, event.engine_version)
    if again.digest != event.digest or again.head.hash != event.head_hash:
        differs = Message(
            "report.differs", "Worked again from position {position}, it is not what was published. Run {audit}."
        )
        raise DamagedLedger(differs.filled(position=event.position, audit=Action("audit")))
    return again


def audit_reports(
    context: Context, head: int, within: Span | None, on_step: Callable[[Message], None]
) -> tuple[list[Fault], list[Message]]:
    """The faults, and a note of how many were replayed. Those that were revised are replayed too."""
    try:
        listed = recorded(context.facts(head), within or ALWAYS)
    except StoreFailure:
        raise
    except Refusal as damage:
        return [Fault(None, "replay", damage.message)], []
    faults = []
    for found in listed:
        name = Wanted.of(found.event).name
        on_step(name)
        if cause := _fault_in(context, found):
            faults.append(Fault(found.position, "replay", joined([name, cause], ": ")))
    replayed = Message("audit.reports", "Published reports replayed: {count:,}.", count=len(listed))
    return faults, [replayed] if listed else []


def _fault_in(context: Context, found: Recorded[ReportPublished]) -> Message | None:
    if found.event.report not in KINDS or found.event.position >= found.position:
        return Message("report.impossible", "No report of this kind can have been worked from that position.")
    try:
        as_published(context, found.event)
    except StoreFailure:
        raise
    except Refusal as refusal:
        return refusal.message
    return None
