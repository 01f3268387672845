"""Each figure's expression gives the engine's value, and can be worked on someone else's numbers."""

import doctest
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from random import Random

import pytest

import projections.formulas
from domain.engines import LATEST, VERSIONS
from projections.formulas import buyers, contracts, deviation, metering, payments, prices, scopes
from projections.formulas.arithmetic import value_of
from projections.formulas.expression import ByRules, Choice, Noted, Rules
from projections.formulas.lines import addends
from projections.formulas.settled import SettledFigures
from projections.formulas.stated import Stated, Unworkable
from projections.formulas.subjects import InPeriod
from projections.formulas.table import FIGURES, RESULTS
from projections.settlement.span import settle
from projections.settlement.tables import day_tables

RULES = Rules.by_default(LATEST.rulebooks["vwem-2025"])
MARKETS = [(1, True), (3, True), (4, True), (5, True), (6, True)]


def settled(drawn, seed, edges, engine):
    ledger, span = drawn(seed, edges=edges)
    days = []
    return settle(ledger.context.facts(None, engine), span, days.append), days


def worked_cells(figures, dice):
    """For each figure and subject, a few periods of each kind: zero, above it and below it."""
    day = figures.day
    for figure in (figure for figure in FIGURES if figure.formula and figure.kept):
        for subject in (subject for subject in figures.subjects.rows if subject.scope is figure.scope):
            by_sign = {}
            for column in range(day.inputs.day.periods):
                value = figures.kept(figure, subject, column)
                published = figure in (prices.smp, prices.loss_factor) and day.price_schedule.published[figure.name]
                if value is not None and (published is False or published[column] < 0):
                    by_sign.setdefault((value > 0) - (value < 0), []).append((column, value))
            for cells in by_sign.values():
                for column, value in dice.sample(cells, min(len(cells), 4)):
                    yield figure, InPeriod(figures, subject, column), value


def by_its_shortcut(formula, place):
    """What an explanation prints, where that is shorter than the formula."""
    while isinstance(formula, Choice | Noted | ByRules):
        if isinstance(formula, Choice):
            formula = formula.then if value_of(formula.test, place) else formula.otherwise
        else:
            formula = formula.operand if isinstance(formula, Noted) else place.rules.resolved(formula)
    return value_of(formula, place)


@pytest.mark.parametrize("engine", VERSIONS)
@pytest.mark.parametrize(("seed", "edges"), MARKETS)
def test_each_expression_gives_the_engines_value_and_each_line_its_sum(drawn, seed, edges, engine):
    settlement, days = settled(drawn, seed, edges, engine)
    dice = Random(seed)
    for day, totals in zip(days, settlement.days, strict=True):
        figures = SettledFigures(day)
        for figure, place, value in worked_cells(figures, dice):
            where = figure.name, place.subject.name, totals.day, place.column + 1
            assert value_of(figure.formula, place) == by_its_shortcut(figure.formula, place) == value, where
        lines = Counter()
        for account, line, figure, subject, is_deducted in addends(day):
            amount = sum(figures.value(figure, subject, column) for column in range(day.inputs.day.periods))
            lines[account, line] += -amount if is_deducted else amount
        pooled = {((owner, "", plant), line): amount for (owner, plant, line), amount in totals.pooled.items()}
        assert lines == Counter({**totals.charges, **pooled})


def test_those_markets_cover_every_rulebook_and_interpretation_and_column(drawn):
    days = [day for seed, edges in MARKETS for day in settled(drawn, seed, edges, None)[1]]
    assert {day.inputs.rulebook.name for day in days} == set(LATEST.rulebooks)
    followed = {f"reading_{name}" for name in ("qdu", "qcon", "ratios", "remainder", "qdd", "money", "halves")}
    assert followed <= {name for day in days for name in day.inputs.interpretations.alternatives}
    for name, table in day_tables(days[0]).items():
        assert set(table.columns) - {"estimated"} == set(RESULTS[name])


def test_the_example_of_checking_a_statement():
    assert doctest.testmod(projections.formulas) == (0, 10)


@pytest.mark.parametrize(("halves", "amounts"), [("away", [3, 5, -3]), ("even", [2, 4, -2])])
def test_a_half_goes_as_the_interpretation_says(halves, amounts):
    rules = Rules(RULES.book, replace(RULES.interpretations, halves=halves))
    market = {prices.smp: 1000, prices.can: Decimal("0.5")}
    rows = [{contracts.qc: qc, payments.contract_price: price} for qc, price in ((5, 1001), (9, 1001), (5, 1000))]
    assert [Stated(rules, market | row).worked_out(payments.rc) for row in rows] == amounts


def test_a_plant_taken_as_one_unit_balances_to_its_meter():
    row = {metering.unit_qmq: 1000, deviation.qdu: 100, contracts.qsmp: 700, contracts.qbp: 50}
    assert Stated(RULES, row).worked_out(contracts.qcon) == 150
    assert Stated(RULES, row | {deviation.qdu: -100}).worked_out(contracts.qcon) == 250


def test_a_sum_needs_its_members_and_a_formula_its_inputs():
    units = {scopes.UNITS: [{payments.unit_rcon: 5}, {contracts.qcon: 2}]}
    assert Stated(RULES, {payments.pcon: 1200}, units).worked_out(payments.rcon) == 2405
    for numbers, figure, lacking in (
        ({}, payments.rcon, scopes.UNITS),
        ({payments.qsmp: 1}, payments.rsmp, prices.smp),
        ({metering.qmq: 1, prices.loss_factor: 0, metering.all_q: 5}, buyers.x2, buyers.x2),
    ):
        with pytest.raises(Unworkable) as raised:
            Stated(RULES, numbers).worked_out(figure)
        assert raised.value.lacking == lacking
