"""Checks the chain, then replays every issued document from its own position."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial

from domain.errors import DamagedLedger, Refusal
from domain.market_time import Span
from domain.messages import Action, Message
from domain.oversight.reports import parse_month_or_year
from ledger.bundles.source import BundleSource
from ledger.context import AsOf, Context
from ledger.oversight.reports import audit_reports
from ledger.proofs.chain import Walk, signature_holds, walk_store
from ledger.proofs.checkpoint import Anchors, Checkpoint
from ledger.proofs.report import Audit
from ledger.scheduling.auditing import audit_schedules, audit_simulations
from ledger.store import Store
from projections.replay import Fault, Issues, MonthReplay, replay_month

WORTH_WORKERS = 50_000  # events. A smaller ledger is replayed before a worker has started


def audit(
    context: Context,
    month: str | Span | None = None,
    anchors: Anchors | None = None,
    workers: int | None = None,
    executor: str = "processes",
    on_step: Callable[[Message], None] = lambda _: None,
    as_of: AsOf = None,
    resolve: bool = False,
) -> Audit:
    """The whole chain is checked even for one month. Damage is a fault in the result, and never an error."""
    only = None if month is None else parse_month_or_year(month)
    anchors = anchors or Anchors()
    head = context.head(as_of)
    if isinstance(context.source, BundleSource):
        return context.source.audit(only, anchors, head.position)
    notes = anchors.notes()
    on_step(Message("audit.step_chain", "the chain"))
    walk = walk_store(context.store, head.position)
    faults, anchored = anchors.check(head.position, partial(_hash_at, context.store))
    months = [only] if only and only.is_month else [each for each in _months(walk) if each.overlaps(only or each)]
    replays = []
    if only and not any(str(each) in walk.months for each in months):
        notes.append(
            Message(
                "audit.nothing_issued",
                "Nothing has been issued for {month}, so there was no document to replay.",
                month=only,
            )
        )
    for replay in _replays(context, months, head.position, walk.sellers, workers, executor):
        on_step(Message("audit.step_replayed", "replayed {month}", month=replay.month))
        replays.append(replay)
    unreplayed, counted = audit_reports(context, head.position, only, on_step)
    faults += unreplayed
    notes += counted
    faults = [*walk.faults, *faults, *(fault for replay in replays for fault in replay.faults)]
    schedules = audit_schedules(context, head.position, only, on_step)
    simulations = audit_simulations(context, head.position, only, on_step, resolve)
    for fault in schedules.faults + simulations.faults:
        if fault not in faults:  # damage that stops one check stops them all
            faults.append(fault)
    notes += schedules.notes + simulations.notes
    return Audit(head, faults, replays, 0 if walk.faults else anchored, notes, unchecked=schedules.unchecked)


def _replays(
    context: Context,
    months: list[Span],
    head: int,
    sellers: Sequence[tuple[int, str]],
    workers: int | None,
    executor: str,
) -> Iterator[MonthReplay]:
    if workers is None and executor == "processes" and (len(months) < 2 or head < WORTH_WORKERS):
        return map(partial(_replay, context.store, head, sellers), months)
    from ledger.auditing.executors import in_parallel

    return in_parallel(partial(_replay_apart, context.store.location, head, sellers), months, workers, executor)


def checkpoint(context: Context, private_key: bytes, passphrase: str = "", as_of: AsOf = None) -> Checkpoint:
    """Signs the head, unless the chain is damaged. Nothing is recorded: a checkpoint belongs elsewhere."""
    position = context.position(as_of)
    if faults := walk_store(context.store, position).faults:
        summary = Message(
            "checkpoint.ledger_damaged", "A damaged ledger is not signed. Run {audit}.", audit=Action("audit")
        )
        raise DamagedLedger(summary, [fault.with_position() for fault in faults])
    return Checkpoint.signed(position, partial(_hash_at, context.store), private_key, passphrase)


def _months(walk: Walk) -> Iterator[Span]:
    for month in sorted(walk.months):
        try:
            yield Span.parse_month(month)
        except Refusal:
            walk.add(
                Fault(
                    None,
                    "chain",
                    Message(
                        "audit.not_a_month", "A document is filed under {month!r}, which is not a month", month=month
                    ),
                )
            )


def _hash_at(store: Store, position: int) -> str:
    return store.head(position).hash


def _replay(store: Store, head: int, sellers: Sequence[tuple[int, str]], month: Span) -> MonthReplay:
    return replay_month(Issues(store, head, partial(_hash_at, store), sellers, signature_holds), month)


def _replay_apart(location: str, head: int, sellers: Sequence[tuple[int, str]], month: Span) -> MonthReplay:
    with closing(Store(location, create=False)) as store:
        return _replay(store, head, sellers, month)
