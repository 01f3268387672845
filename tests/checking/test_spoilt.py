"""Every statement that we can write agrees in every number, and never does once any one number is spoilt."""

import random

import pytest

from domain.errors import Refusal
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
        try:
            assert not checked(ledger, span, spoilt, party).agrees, (party, name, at, column)
        except Refusal as refusal:
            pytest.fail(f"{party}, {name}, row {at}: {refusal}")
    return found.compared


@pytest.mark.parametrize("seed", [0, 1])
def test_in_a_random_market(seed, vwem, ledger):
    _, last = write_market(folder := vwem.files(), seed, False)
    vwem("import", folder)
    draw = random.Random(seed)
    parties = sorted({party for account in ledger.settle(str(last)).charges for party in account} - {""})
    for party in draw.sample(parties, 1):
        sheets = written(ledger, str(last), party, draw.choice(["vi", "en"]))
        assert assert_no_spoilt_number_agrees(ledger, str(last), party, sheets, draw, 2) >= 24


@pytest.fixture(scope="module")
def market(new_vwem):
    with Ledger(scenario(new_vwem(), "corrected-meter-reaches-everyone").location) as opened:
        yield opened


# The figures of each table, with its total, and then those of the summaries and the accounts.
@pytest.mark.parametrize(
    ("span", "party", "form", "figures"),
    [
        ("2026-09-15", "PC", "statement", 2 * (24 * 3 + 2) + (24 * 7 + 6) + 25 + 11 + 13),
        ("2026-09-15", "FACTORY", "statement", (24 * 7 + 4) + 25 * 5 + (24 * 4 + 2) + 6 + 7),
        ("2026-09", "PC", "statement", 31 + (31 * 2 + 2) + 31 * 6 + 31 + 11 + 13 + 2),
        ("2026-09", "SOLAR", "statement", 9 + 2 + 31 * (5 + 1 + 1) + 1 + 31 * 6 + 31 * 2 + 4),
        ("2026-09-14..2026-09-15", "COAL", "difference", 2 * 24 + 3 * 25),
    ],
)
def test_each_kind_of_statement(market, span, party, form, figures):
    sheets = written(market, span, party, "vi", form)
    assert assert_no_spoilt_number_agrees(market, span, party, sheets, random.Random(party), 1) == figures
