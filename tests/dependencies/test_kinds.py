"""Every kind of event has a rule, and a settlement reads no kind that is said to change no figure."""

from api.readers import read_files
from domain.catalogue import EVENT_TYPES, TABLES
from domain.engines import LATEST
from domain.facts.fact import FactRetracted
from domain.market_time import Span
from projections.dependencies.kinds import BEARINGS, changes_figures, changes_no_result
from projections.dependencies.timeline import NotingTimeline
from projections.facts.in_force import Facts
from projections.settlement.span import settle
from tests.audit.ledgers import MARKET, MONTH


def test_every_kind_has_a_rule_and_every_rule_a_kind():
    # A retraction is filed under the kind of the fact that it withdraws.
    assert set(BEARINGS) == {event.KIND for event in EVENT_TYPES.values()} - {FactRetracted.KIND}


def test_only_facts_change_figures_and_every_fact_changes_some_result():
    assert set(filter(changes_figures, BEARINGS)) <= TABLES.keys()
    assert not any(map(changes_no_result, TABLES))


def test_an_unknown_kind_errs_on_the_safe_side():
    assert changes_figures("not_listed") and not changes_no_result("not_listed")


def test_a_settlement_reads_only_kinds_that_change_figures(ledger):
    ledger.record(read_files([MARKET / "input"], ledger))
    timeline = NotingTimeline(ledger.context.store)
    settle(Facts(timeline.reader(ledger.position()), LATEST), Span.parse(MONTH))
    assert len(timeline.questions.by_kind) > 10
    assert all(map(changes_figures, timeline.questions.by_kind))
