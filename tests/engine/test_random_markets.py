"""The array engine against the plain model, cell by cell."""

import pytest

from tests.engine.agreement import disagreements
from tests.model.random_market import write_market


@pytest.mark.parametrize("seed", range(8))
def test_the_engine_agrees_with_the_model_under_every_rulebook(seed, vwem):
    assert disagreements(vwem, seed) == []


def test_the_engine_agrees_with_the_model_on_a_whole_month(vwem):
    assert disagreements(vwem, 157, months=1) == []


def test_a_seed_always_gives_the_same_market(tmp_path):
    def files(name):
        write_market(tmp_path / name, 4, edges=True)
        return {path.name: path.read_bytes() for path in (tmp_path / name).iterdir()}

    assert files("first") == files("second") != {}
