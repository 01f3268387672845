"""The array engine against the plain model, cell by cell."""

from datetime import date
from typing import get_args

import pytest

from domain.interpretations import CHOICES
from tests import model
from tests.engine.agreement import disagreements
from tests.model.comparing import not_compared
from tests.model.drawing.draft import Draft
from tests.model.drawing.edges import draw_interpretations
from tests.model.random_market import write_market

SEEDS = range(8)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_engine_agrees_with_the_model_under_every_rulebook(seed, vwem):
    assert disagreements(vwem, seed) == []


def test_the_engine_agrees_with_the_model_on_a_whole_month(vwem):
    assert disagreements(vwem, 157, months=1) == []


def test_a_seed_always_gives_the_same_market(tmp_path):
    def files(name):
        write_market(tmp_path / name, 4, edges=True)
        return {path.name: path.read_bytes() for path in (tmp_path / name).iterdir()}

    assert files("first") == files("second") != {}


def test_the_markets_above_set_every_value_of_every_interpretation():
    drawn = set()
    for seed in SEEDS:
        draft = Draft(seed)
        draw_interpretations(draft)
        drawn |= {(row["name"], row["value"]) for row in draft.tables["parameters"] if row["valid_from"] == draft.since}
    assert drawn == {(name, value) for name, values in CHOICES.items() for value in get_args(values)}


def test_a_table_or_column_that_the_model_lacks_is_named():
    found = {"prices": [{"period": "1", "smp": "5", "surcharge": "9"}], "levies": []}
    assert not_compared({"prices": [{"period": 1, "smp": 5}]}, found) == {"prices.surcharge", "levies"}


def test_the_model_refuses_facts_that_it_would_pass_over(vwem):
    with pytest.raises(NotImplementedError, match="tou_registers"):
        model.settle([vwem.files(tou_registers="customer,month")], date(2026, 9, 1), date(2026, 9, 1))
