"""The results as JSON. Amounts are whole numbers; a price or a fraction is a string, so that it stays exact."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any

from ledger.proofs.report import Audit
from projections.differences.effect import Effect
from projections.differences.figures import PeriodChange
from projections.differences.lines import LineChange, VatChange
from projections.differences.rules import RuleShare
from projections.differences.steps import Difference, Step
from projections.replay import Drift, MonthReplay

Json = dict[str, Any]
PERIODS_LISTED = 1_000


def _plain(value: object) -> object:
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else f"{value.normalize():f}"
    return value.isoformat() if isinstance(value, date) else value


def _fields(item: object, *names: str) -> Json:
    return {name: _plain(getattr(item, name)) for name in names}


def lines_json(lines: Iterable[LineChange]) -> list[Json]:
    return [
        line.account._asdict() | {"plant": line.account.plant or None} | _fields(line, *line._fields[1:], "change")
        for line in lines
    ]


def _vat_json(changes: Iterable[VatChange]) -> list[Json]:
    return [
        vat.account._asdict() | {"plant": vat.account.plant or None} | _fields(vat, "before", "after", "change")
        for vat in changes
    ]


def _step(step: Step) -> Json:
    shown = _fields(step, "first_position", "last_position", "recorded_at", "recorder", "reason", "fact_count")
    facts = [_fields(fact, "position", "name", "change") for fact in step.facts]
    return shown | {"facts": facts, "lines": lines_json(step.lines)}


def _period(period: PeriodChange) -> Json:
    figures = {change.column: _fields(change, "before", "after") for change in period.figures}
    place = _fields(period.figures[0], "table", "subject", "day", "period")
    return place | {"amount": period.amount, "figures": figures}


def _totals(difference: Difference) -> Json:
    where = {"span": str(difference.span), "from": difference.since, "to": difference.until}
    changes = {"lines": lines_json(difference.lines), "vat": _vat_json(difference.vat)}
    return where | {"gains": difference.gains()} | changes


def difference_json(difference: Difference, periods: int = PERIODS_LISTED) -> Json:
    """Lists the periods whose payments changed most, so the ledger must still be open."""
    count, largest = difference.periods(periods)
    listed = {"period_count": count, "periods": [*map(_period, largest)]}
    return _totals(difference) | {"steps": [*map(_step, difference.steps)]} | listed


def effect_json(effect: Effect) -> Json:
    spans = [*map(_totals, effect.differences)]
    changes = {"lines": lines_json(effect.lines), "vat": _vat_json(effect.vat)}
    return {"gains": effect.gains(), **changes, "spans": spans, "notices": effect.notices}


def _rule(share: RuleShare) -> Json:
    return _fields(share, "rules", "sentence", "article", "net") | {"lines": lines_json(share.lines)}


def _drift(drift: Drift) -> Json:
    parts = {"lines": lines_json(drift.lines), "vat": _vat_json(drift.vat), "rules": [*map(_rule, drift.rules)]}
    return _fields(drift, "since", "events", "obstacle", "engine_version", "net") | parts


def _month(month: MonthReplay) -> Json:
    drift = month.drift and _drift(month.drift)
    revisions = [_fields(revision, *revision._fields) for revision in month.revisions]
    return {"month": month.month, "revisions": revisions, "statements": month.statements, "changed_since_issue": drift}


def audit_json(audit: Audit) -> Json:
    found = {"faults": [fault._asdict() for fault in audit.faults], "months": [*map(_month, audit.months)]}
    return audit.head._asdict() | _fields(audit, "passed", "anchored", "notes", "documents") | found
