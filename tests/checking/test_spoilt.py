"""Every statement that we can write agrees in every number, and never does once any one number is spoilt."""

import random

import pytest

from ledger import Ledger
from tests.checking.sheets import checked, copied, numbers, written
from tests.documents.reading import scenario
from tests.model.random_market import write_market


def assert_no_spoilt_number_agrees(ledger, span, party, sheets, draw, times):
    found = checked(ledger, span, sheets, draw.choice([party, None]))
    assert found.agrees and not found.tally.on_trust, (party, found.mismatches[:1], found.not_understood[:1])
    for name, at, column in draw.sample(numbers(sheets), times):
        spoilt = copied(sheets)
        spoilt[name][at][column] += draw.choice([1, -1, 1_000_000])
        assert not checked(ledger, span, spoilt, party).agrees, (party, name, at, column)
    return found.compared


@pytest.mark.parametrize("seed", [2, 4])
def test_in_a_random_market(seed, vwem, ledger):
    _, last = write_market(folder := vwem.files(), seed, False)
    vwem("import", folder)
    draw = random.Random(seed)
    parties = sorted({party for account in ledger.settle(str(last)).charges for party in account[1:]} - {""})
    for party in draw.sample(parties, 1):
        sheets = written(ledger, str(last), party, draw.choice(["vi", "en"]))
        assert assert_no_spoilt_number_agrees(ledger, str(last), party, sheets, draw, 2) >= 24


@pytest.fixture(scope="module")
def market(new_vwem):
    with Ledger(scenario(new_vwem(), "corrected-meter-reaches-everyone").location) as opened:
        yield opened


@pytest.mark.parametrize(
    ("span", "party", "form"),
    [
        ("2026-09-15", "PC", "statement"),
        ("2026-09-15", "FACTORY", "statement"),
        ("2026-09-15", "SB", "statement"),
        ("2026-09", "PC", "statement"),
        ("2026-09-14..2026-09-15", "SOLAR", "statement"),
        ("2026-09-14..2026-09-15", "COAL", "difference"),
    ],
)
def test_each_kind_of_statement(market, span, party, form):
    sheets = written(market, span, party, "vi", form)
    figures = [cell for cell in numbers(sheets) if cell[2]]  # the first column has the periods, or the days
    assert assert_no_spoilt_number_agrees(market, span, party, sheets, random.Random(party), 1) == len(figures) > 40
