"""Each party's own ledger, cut out of a random whole market, gives that party's charges in the market."""

import pytest

from api.readers import read_files
from ledger import Ledger
from projections.formulas.arithmetic import value_of
from projections.formulas.settled import SettledFigures
from projections.formulas.subjects import InPeriod
from projections.formulas.table import RESULTS
from tests.model.random_market import write_market
from tests.parties.cutting import SHARED_LINES, WholeMarket


def flat(charges):
    return {(account, line): amount for account, lines in charges.items() for line, amount in lines.items()}


def imported(folder):
    ledger = Ledger(folder.with_suffix(".db"), recorder="clerk")
    ledger.record(read_files([folder], ledger))
    return ledger


def assert_formulas_hold(day):
    figures = SettledFigures(day)
    for table in ("buyer_periods", "customer_periods", "contract_periods"):
        for figure in RESULTS[table].values():
            for subject in (each for each in figures.subjects.rows if each.scope is figure.scope and figure.formula):
                if is_worked(day, table, figure, subject.name):
                    for column in (3, 20):
                        worked = value_of(figure.formula, InPeriod(figures, subject, column))
                        assert worked == figures.kept(figure, subject, column), (figure.name, subject.name)


def is_worked(day, table, figure, name):
    if table == "contract_periods":
        forwards = day.customers.forwards
        return (forwards.billed if figure.name.startswith("qm") else forwards.charged)[forwards.ids.index(name), 0]
    return name in (*day.inputs.buyer_ids, *day.inputs.roster.customer_ids)


@pytest.mark.parametrize(("seed", "whole_month"), [(4, False), (41, True)])
def test_each_partys_charges_are_the_markets(tmp_path, seed, whole_month):
    first, last = write_market(tmp_path / "market", seed, whole_month)
    span = f"{first}..{last}"
    with imported(tmp_path / "market") as ledger:
        market = WholeMarket(ledger, tmp_path / "market", span)
    parties = market.parties()
    assert {market.roles[party] for party in parties} == {"generator", "buyer", "single_buyer", "customer"}
    if whole_month:  # one of each role that has monthly lines published to it
        shared = next(
            account for account in market.settlement.charges if "uplift" in market.settlement.charges[account]
        )
        parties = shared[:2]
    for number, party in enumerate(parties):
        market.write_cut(party, tmp_path / f"party-{number}")
        days = []
        with imported(tmp_path / f"party-{number}") as ledger:
            found = flat(ledger.settle(span, on_day=days.append).charges)
        expected = {
            (account, line): amount
            for (account, line), amount in flat(market.settlement.charges).items()
            if party in account[:2] and (whole_month or not (market.is_shared(account) and line in SHARED_LINES))
        }
        for account, line in found.keys() | expected.keys():
            rounding = market.rounding[account.buyer, account.plant] if line == "rc" else 0
            difference = found.get((account, line), 0) - expected.get((account, line), 0)
            assert abs(difference) <= rounding, (party, account, line)
        assert_formulas_hold(days[0])
