"""Every line of every invoice of the demonstration's market leads down to facts that give its amount."""

from datetime import date
from decimal import ROUND_HALF_UP, Decimal

import pytest

from api.demo.market import DEMO, write_market
from api.readers import read_files
from domain.invoices import Account
from domain.market_time import Span
from ledger import Ledger
from ledger.settling import explaining

MONTH = "2026-02"
REGISTRY = {"participants", "plants", "units", "meters"}


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    write_market(folder / "files", Span.parse(MONTH), DEMO)
    with Ledger(folder / "ledger.db") as ledger:
        ledger.record(read_files([folder / "files"], ledger))
        invoices = ledger.issue(MONTH, date(2026, 3, 20)).invoices
        yield (
            explaining.explainer(ledger.context, invoices[0].position),
            ledger.settle(MONTH, invoices[0].position),
            invoices,
        )


def first_period(node):
    """Down through the first day of a sum, whose periods must add up to it."""
    while node.period is None and not node.origin:
        if node.is_sum:
            assert node.value == sum(each.value for each in node.inputs)
        node = node.inputs[0]
    return node


def test_every_line_is_the_sum_of_its_parts_and_rests_on_more_than_the_registry(issued):
    explainer, settlement, invoices = issued
    parts = []
    for invoice in invoices:
        for line, amount in invoice.lines.items():
            (charge,) = explainer.invoice_line(invoice, line, settlement).inputs
            assert charge.value == amount == sum(part.value for part in charge.inputs), (invoice.number, line)
            parts.append(charge.inputs[0])
    assert len(parts) > 80
    for part in sorted(parts, key=lambda part: part.day or date.min):
        tables = (fact.figure.split()[0] for fact in first_period(part).facts())
        assert any(table not in REGISTRY for table in tables), (part.figure, part.owner)


def test_an_allocated_contract_reaches_its_price_its_quantities_and_the_forecasts(issued):
    explainer, settlement, _ = issued
    period = first_period(explainer.charge(settlement, Account("MUADIEN", "DL-BAC", "CATVANG"), "rc"))
    price, fmp, quantity = period.inputs
    assert price.value == "1655.09"
    worked = (Decimal(price.value) - Decimal(fmp.value)) * quantity.value
    assert period.value == worked.quantize(1, ROUND_HALF_UP)

    share, forecast = quantity.inputs
    whole, *forecasts = share.inputs
    own = Decimal(next(each.value for each in forecasts if each.owner.name == "DL-BAC"))
    assert forecast.figure == "load_forecasts DL-BAC 2026-02-01 period 1"
    assert abs(share.value - whole.value * own / sum(Decimal(each.value) for each in forecasts)) < 1
    assert abs(quantity.value - share.value * Decimal(str(forecast.value).split()[-1]) / own) < 1
    assert whole.value == sum(day.value for day in whole.inputs)
    assert whole.inputs[0].inputs[0].figure == "contract_quantities CATVANG 2026-02-01 period 1"
