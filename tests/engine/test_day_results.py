"""A day's result is a value, and a span is closed from such values."""

from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

from api.readers import read_files
from domain.errors import MissingFacts
from domain.market_time import Span
from domain.messages import Message
from ledger import Ledger
from projections.findings import Wanted, gaps_behind
from projections.settlement.closing import close_span
from projections.settlement.day import Engine
from projections.settlement.result import day_result
from projections.settlement.span import settle
from tests.model.random_market import write_market

ONE_PLANT = Path(__file__).parents[2] / "examples" / "one-plant"


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    folder = tmp_path_factory.mktemp("days")
    span = Span(*write_market(folder / "market", seed=2))
    with Ledger(folder / "ledger.db", recorder="clerk") as ledger:
        ledger.record(read_files([folder / "market"], ledger))
        yield ledger.context.facts(None, None), span


def alone(facts, day):
    engine = Engine(facts)
    return day_result(engine.settle(day), engine.retail, tables=True, digest=True)


def leaves(value):
    if isinstance(value, Message):
        value = value.values
    if is_dataclass(value):
        value = [getattr(value, field.name) for field in fields(value)]
    if isinstance(value, dict):
        value = [*value.items()]
    if isinstance(value, list | tuple | set):
        return [leaf for part in value for leaf in leaves(part)]
    return [value]


def test_a_result_is_plain_data(market):
    facts, span = market
    found = leaves(alone(facts, span.first))
    assert len(found) > 100
    assert {type(leaf) for leaf in found if not isinstance(leaf, str | int | date | Decimal | None)} == {np.ndarray}
    assert {leaf.dtype.kind for leaf in found if isinstance(leaf, np.ndarray)} <= {"i", "b"}


def test_days_settled_apart_close_to_the_same_span_every_time(market):
    facts, span = market
    together = settle(facts, span, digest=True)
    results = [alone(facts, day) for day in span]
    for _ in range(2):
        closed = close_span(facts, span, results)
        assert closed.charges == together.charges != {}
        assert closed.results_digest() == together.results_digest()
        assert closed.notices.messages() == together.notices.messages()


def test_on_day_gets_every_day_even_if_each_could_be_reused(market):
    facts, span = market
    seen = []
    settle(facts, span, seen.append, unchanged={day: alone(facts, day) for day in span})
    assert [settled.inputs.day.day for settled in seen] == list(span)


def test_a_missing_fact_says_where_it_is_to_be_recorded(ledger):
    ledger.record(read_files([path for path in ONE_PLANT.glob("*.csv") if path.stem != "prices"], ledger))
    with pytest.raises(MissingFacts) as refused:
        ledger.settle("2019-06-03")
    wanted = {gap.wanted: gap for gap in gaps_behind(refused.value)}
    assert {Wanted("prices", "can"), Wanted("prices", "smp")} <= wanted.keys()
    can = wanted[Wanted("prices", "can")]
    assert (can.day, can.periods[:3]) == (date(2019, 6, 3), (1, 2, 3))
