"""Working again only the days that a fact can reach gives what full settlements give."""

from io import BytesIO
from itertools import pairwise
from random import Random

import pytest

from api.readers import read_files
from domain.catalogue import TABLES
from domain.engines import LATEST
from domain.errors import MissingFacts
from domain.market_time import Span
from ledger import verify
from projections.dependencies.kinds import changes_figures
from projections.dependencies.timeline import NotingTimeline
from projections.differences.following import Follower
from projections.differences.lines import line_changes
from projections.facts.in_force import Facts
from projections.settlement.span import settle
from tests.model.comparing import read_results
from tests.model.drawing.draft import write_table
from tests.model.random_market import write_correction, write_market

WITHDRAWN = ("bids", "events", "outages", "dispatch_orders", "reserves", "other_charges", "monthly_registers")


def corrections(folder, seed):
    """Files that each change one table, in a random order."""
    dice, tables = Random(seed), read_results(folder / "market")
    write_correction(folder / "late", folder / "market", seed)
    for name in (name for name in WITHDRAWN if tables.get(name)):
        write_table(folder / "late" / f"one-of-{name}.csv", [dice.choice(tables[name]) | {"retract": "yes"}])
    files = sorted((folder / "late").iterdir())
    return dice.sample(files, len(files))


def fresh(ledger, span, position):
    try:
        return settle(ledger.context.facts(position), span, digest=True)
    except MissingFacts:
        return None


@pytest.mark.parametrize("seed", range(3))
def test_following_the_ledger_equals_settling_afresh(vwem, ledger, seed):
    span = Span(*write_market(vwem.folder / "market", seed))
    start = ledger.record(read_files([vwem.folder / "market"], ledger)).position
    follower = Follower(ledger.context.store, span, start, LATEST, digest=True)
    settled = [fresh(ledger, span, start)]
    follower.settlement()
    for file in corrections(vwem.folder, seed):
        position = ledger.record(read_files([file], ledger), "late").position
        follower.move_to(position)
        followed, expected = follower.settlement_if_any(), fresh(ledger, span, position)
        assert (followed is None) == (expected is None), file.name
        if expected:
            assert (followed.charges, followed.results_digest()) == (expected.charges, expected.results_digest())
            settled.append(expected)

    found = ledger.diff(span, start, settled[-1].position)
    shares = [line_changes(before.charges, after.charges) for before, after in pairwise(settled)]
    assert found.lines == line_changes(settled[0].charges, settled[-1].charges) != []
    assert [step.lines for step in found.steps if step.lines] == [lines for lines in shares if lines]


def test_a_random_month_adjusted_replays_from_its_bundle(vwem, ledger):
    month = Span.month_of(write_market(vwem.folder / "market", 2, whole_month=True)[0])
    write_correction(vwem.folder / "late", vwem.folder / "market", 1)
    ledger.record(read_files([vwem.folder / "market"], ledger))
    ledger.issue(month)
    for name in ("meter_readings", "dispatch_orders"):
        ledger.record(read_files([vwem.folder / "late" / f"{name}.csv"], ledger), name)
    invoices = ledger.issue(month).invoices
    assert invoices and all(sum(cause.amount for cause in invoice.causes) == invoice.net for invoice in invoices)
    ledger.export(month, bundle := BytesIO())
    assert verify(bundle).faults == []

    timeline = NotingTimeline(ledger.context.store)
    settle(Facts(timeline.reader(ledger.position()), LATEST), month)
    assert timeline.questions.by_kind.keys() <= set(filter(changes_figures, TABLES))
