"""What scripts use. Each method calls the use case of its name, which is imported only then, and answers in English."""

from __future__ import annotations

import copy
import getpass
import os
from collections.abc import Callable, Collection, Sequence
from datetime import date
from functools import wraps
from importlib import import_module
from pathlib import Path
from types import MethodType
from typing import TYPE_CHECKING, Any, Self, TypeVar

from ledger.context import AsOf, Context, EventSource, R, recorder_name
from ledger.facade.argument_types import checked
from ledger.facade.use_cases import MODULE_OF
from ledger.store import Head, Store
from ledger.store.failures import NotADatabase
from ledger.store.location import parse as parse_location

if TYPE_CHECKING:
    from domain.billing.dispute_steps import EvidenceFile
    from domain.billing.disputes import Dispute
    from domain.event import Recorded
    from domain.facts.fact import Batch
    from domain.facts.metering import ReadingsEstimated
    from domain.invoices import InvoiceIssued
    from domain.market_time import Span
    from ledger.bundles.exporting import Exported, Target
    from ledger.bundles.unpacking import Origin
    from ledger.bundles.verifying import Verification
    from ledger.following.events import LoggedEvent
    from ledger.issuing.invoicing import Issued
    from ledger.proofs.checkpoint import Anchors
    from ledger.proofs.report import Audit
    from ledger.recording.importing import Receipt
    from projections.billing.books import Balance
    from projections.differences.steps import Difference
    from projections.explain.node import Node
    from projections.metering.checks import Checked
    from projections.settlement.span import OnDay, Settlement
    from projections.settlement.tables import Cell


T = TypeVar("T")


def _in_english(result: T) -> T:
    from ledger.facade.plain_text import plain_text

    return plain_text(result)


def verify(origin: Origin, anchors: Anchors | None = None, on_day: OnDay | None = None) -> Verification:
    """Checks a bundle, from a path or a binary file, with no ledger."""
    from ledger.bundles import verifying

    return _in_english(verifying.verify(origin, anchors, on_day))


def _source_at(location: str, create: bool) -> EventSource:
    # The database looks first: to open and close its file here would drop this process's locks on it.
    try:
        return Store(location, create)
    except NotADatabase:
        from ledger.bundles.contents import is_bundle
        from ledger.bundles.source import open_bundle

        path = Path(parse_location(location).database or "")
        if not is_bundle(path):
            raise
    return open_bundle(path).source


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError, ImportError):
        return "unknown"


class Ledger:
    """A settlement ledger in a SQLite file or a PostgreSQL database; or an audit bundle, which can only be read."""

    @checked
    def __init__(
        self, location: str | os.PathLike[str] = "ledger.db", *, recorder: str | None = None, create: bool = True
    ) -> None:
        """`location` is a file's path or a PostgreSQL URL. `recorder` is named on every event recorded."""
        self.location = os.fspath(location)
        name = recorder_name(recorder or _user())
        self.context = Context(_source_at(self.location, create), name)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *MODULE_OF]

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in MODULE_OF:
            raise AttributeError(f"'Ledger' object has no attribute {name!r}", name=name, obj=self)
        use_case = getattr(import_module(MODULE_OF[name]), name)

        @wraps(use_case)
        def method(context: Context, /, *arguments: Any, **named: Any) -> Any:
            return _in_english(use_case(context, *arguments, **named))

        return MethodType(method, self.context)

    def close(self) -> None:
        self.context.source.close()

    @property
    def recorder(self) -> str:
        return self.context.recorder

    def acting_as(self, recorder: str) -> Self:
        return self._on(self.context.acting_as(recorder))

    def at_most_once(self, key: str, content: str) -> Self:
        return self._on(self.context.at_most_once(key, content))

    def _on(self, context: Context) -> Self:
        view = copy.copy(self)
        view.context = context
        return view

    def head(self) -> Head:
        return self.context.head()

    def position(self, as_of: AsOf = None) -> int:
        return self.context.position(as_of)

    def records(self, table: type[R], as_of: AsOf = None) -> list[R]:
        return self.context.records(table, as_of)

    @checked
    def record(
        self,
        batch: Batch,
        reason: str = "",
        dry_run: bool = False,
        seen: int | None = None,
        only_new: bool = False,
        expected_position: int | None = None,
    ) -> Receipt:
        from ledger.recording.importing import record

        return _in_english(record(self.context, batch, reason, dry_run, seen, only_new, expected_position))

    @checked
    def facts(self, table: str, span: str | Span | None = None, as_of: AsOf = None) -> list[dict[str, Any]]:
        from ledger.following.events import facts

        return facts(self.context, table, span, as_of)

    @checked
    def events(self, after: int = 0, limit: int = 1_000, kind: str = "") -> list[LoggedEvent]:
        from ledger.following.events import events

        return events(self.context, after, limit, kind)

    @checked
    def history(self, table: str, *key: str, as_of: AsOf = None, limit: int | None = None) -> list[Recorded[Any]]:
        from ledger.auditing.history import history

        return _in_english(history(self.context, table, *key, as_of=as_of, limit=limit))

    @checked
    def check(self, span: str | Span, as_of: AsOf = None) -> Checked:
        from ledger.recording.metering import check

        return _in_english(check(self.context, span, as_of))

    @checked
    def estimate(
        self, span: str | Span, meters: Collection[str] = (), dry_run: bool = False
    ) -> list[ReadingsEstimated]:
        from ledger.recording.metering import estimate

        return _in_english(estimate(self.context, span, meters, dry_run))

    @checked
    def settle(
        self, span: str | Span, as_of: AsOf = None, on_day: OnDay | None = None, engine: int | None = None
    ) -> Settlement:
        from ledger.settling.settlement import settle

        return _in_english(settle(self.context, span, as_of, on_day, engine))

    @checked
    def rows(
        self, span: str | Span, table: str, as_of: AsOf = None, engine: int | None = None
    ) -> list[dict[str, Cell]]:
        from ledger.settling.settlement import rows

        return _in_english(rows(self.context, span, table, as_of, engine))

    @checked
    def issue(
        self, month: str | Span, on: date | None = None, on_day: OnDay | None = None, seen: int | None = None
    ) -> Issued:
        from ledger.issuing.invoicing import issue

        return _in_english(issue(self.context, month, on, on_day, seen))

    @checked
    def issue_provisional(
        self, month: str | Span, on: date | None = None, plants: Collection[str] = (), seen: int | None = None
    ) -> Issued:
        from ledger.issuing.invoicing import issue_provisional

        return _in_english(issue_provisional(self.context, month, on, plants, seen))

    @checked
    def invoices(self, month: str | Span | None = None, as_of: AsOf = None) -> list[InvoiceIssued]:
        from ledger.issuing.invoicing import invoices

        return _in_english(invoices(self.context, month, as_of))

    @checked
    def invoice(self, number: str, as_of: AsOf = None) -> InvoiceIssued:
        from ledger.issuing.invoicing import invoice

        return _in_english(invoice(self.context, number, as_of))

    @checked
    def pay(self, number: str, amount: int, on: date | None = None, reference: str = "") -> int:
        from ledger.billing.paying import pay

        return _in_english(pay(self.context, number, amount, on, reference))

    @checked
    def balance(self, number: str, on: date | None = None, as_of: AsOf = None) -> Balance:
        from ledger.billing.paying import balance

        return _in_english(balance(self.context, number, on, as_of))

    @checked
    def open_dispute(
        self,
        target: str,
        by: str,
        amount: int,
        reason: str,
        on: date | None = None,
        *,
        line: str = "",
        fact: int | None = None,
        proposal: Batch | None = None,
        evidence: Sequence[EvidenceFile] = (),
    ) -> Dispute:
        from ledger.billing.disputing import open_dispute

        return _in_english(
            open_dispute(
                self.context, target, by, amount, reason, on, line=line, fact=fact, proposal=proposal, evidence=evidence
            )
        )

    @checked
    def resolve_dispute(
        self,
        dispute: str,
        outcome: str,
        on: date | None = None,
        by: str = "",
        note: str = "",
        corrections: Batch | None = None,
        seen: int | None = None,
    ) -> Dispute:
        from ledger.billing.dispute_deciding import resolve_dispute

        return _in_english(resolve_dispute(self.context, dispute, outcome, on, by, note, corrections, seen))

    @checked
    def explain(
        self, subject: str, day: date, period: int, figure: str, as_of: AsOf = None, engine: int | None = None
    ) -> Node:
        from ledger.settling.explaining import explain

        return _in_english(explain(self.context, subject, day, period, figure, as_of, engine))

    @checked
    def diff(
        self, span: str | Span, since: AsOf, until: AsOf = None, party: str | None = None, engine: int | None = None
    ) -> Difference:
        from ledger.settling.comparing import diff

        return _in_english(diff(self.context, span, since, until, party, engine))

    @checked
    def audit(
        self,
        month: str | Span | None = None,
        anchors: Anchors | None = None,
        workers: int | None = None,
        executor: str = "processes",
        on_step: Callable[[str], None] = lambda _: None,
        as_of: AsOf = None,
    ) -> Audit:
        from ledger.auditing.audit import audit

        return _in_english(
            audit(self.context, month, anchors, workers, executor, lambda step: on_step(str(step)), as_of)
        )

    @checked
    def export(self, month: str | Span, target: Target, as_of: AsOf = None) -> Exported:
        from ledger.bundles.exporting import export

        return _in_english(export(self.context, month, target, as_of))
