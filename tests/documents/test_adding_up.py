"""On random markets under every rulebook, every table of every party's statement adds up, and ties to its charges."""

from decimal import Decimal

import pytest

from api.writers.documents.model import Row
from api.writers.forms.statement import statement_document
from projections.statements.summaries import plant_lines
from tests.model.random_market import write_market


def assert_adds_up(table):
    rows = [row.cells for row in table.body()[:-1] if row.style != "strong"]
    for at, total in enumerate(table.total):
        if isinstance(total, int | Decimal):
            figures = [row[at] for row in rows if row[at] is not None]
            assert not figures or sum(figures) == total, (table.title, table.columns[at])


def assert_each_amount_is_quantity_times_price(table):
    headings = [str(column.heading) for column in table.headings()]
    for at in range(len(headings) - 2):
        if headings[at : at + 3] == ["Energy (MWh)", "Price (VND/kWh)", "Amount (VND)"]:
            for row in (row for row in table.rows if isinstance(row, Row)):
                energy, price, amount = row.cells[at : at + 3]
                # A plant's row adds up its units' amounts, each rounded, and has no price if they deviate both ways.
                assert price is None or abs(1000 * energy * price - amount) <= 2, table.title


def assert_ties_to_its_charges(statement):
    for topic in statement.topics("plant"):
        days, lines = statement.figures[topic], plant_lines(statement, topic.plant)
        for day in days:
            parts = sum(day.columns[name] for name in ("qsmp", "qbp", "qcon", "surplus_kwh", "qout"))
            assert (parts == day.columns["settled_kwh"]).all()
        if statement.party == topic.plant and topic.plant not in statement.settlement.unbilled:
            assert lines["grand_total"] == sum(sum(own.values()) for own in statement.charges.values())


@pytest.mark.parametrize(("seed", "whole_month"), [*((seed, False) for seed in range(8)), (5, True)])
def test_every_table_adds_up(seed, whole_month, vwem, ledger):
    first, last = write_market(folder := vwem.files(), seed, whole_month)
    vwem("import", folder)
    span, checked = f"{first}..{last}" if whole_month or seed % 4 == 3 else str(last), 0
    charges = ledger.settle(span).charges
    for party in sorted({party for account in charges for party in account[1:]} - {""})[:: 2 if whole_month else 1]:
        statement = ledger.statement(span, party)
        assert_ties_to_its_charges(statement)
        for table in (table for part in statement_document(statement, "en").parts() for table in part.tables):
            assert_adds_up(table)
            assert_each_amount_is_quantity_times_price(table)
            checked += bool(table.total)
    assert checked > 20
