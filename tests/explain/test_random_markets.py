"""Any cell of any result table explains to its own value, and down to facts that are really on record."""

from datetime import date
from decimal import Decimal
from random import Random

import pytest

from domain.invoices import Account
from ledger import Ledger
from ledger.settling import explaining
from projections.access.explanations import Narrowing
from projections.explain.tree import as_tree
from projections.facts.wording import fact_name
from tests.model.random_market import write_correction, write_market

NOT_FIGURES = ("unit", "plant", "buyer", "customer", "wire", "date", "period", "rulebook", "estimated")


def drawn(new_vwem, seed, whole_month=False):
    vwem = new_vwem()
    first, last = write_market(vwem.folder / "market", seed, whole_month)
    write_correction(vwem.folder / "late", vwem.folder / "market", seed)
    vwem("import", vwem.folder / "market")
    vwem("import", vwem.folder / "late", "--reason", "late facts")
    return vwem, f"{first:%Y-%m}" if whole_month else f"{first}..{last}"


def walk(tree):
    yield tree
    for child in tree["inputs"]:
        yield from walk(child)


def some_cells(results, dice):
    """For each column, one cell at random and two that are not zero; in order of day."""
    cells = []
    for name, rows in results.items():
        for figure in (
            c for c in (rows[0] if rows and name not in ("charges", "notices") else ()) if c not in NOT_FIGURES
        ):
            telling = [row for row in rows if row[figure] not in ("", "0")]
            for row in [dice.choice(rows), *dice.sample(telling, min(2, len(telling)))]:
                subject = "market" if name == "prices" else row[name.split("_")[0]]
                cells.append((date.fromisoformat(row["date"]), int(row["period"]), subject, figure, row[figure]))
    return sorted(cells)


@pytest.mark.parametrize("seed", range(8))
def test_the_root_is_the_tables_value_and_every_leaf_is_a_recorded_fact(new_vwem, seed):
    vwem, span = drawn(new_vwem, seed)
    with Ledger(vwem.location) as ledger:
        explainer, leaves = explaining.explainer(ledger.context, None), {}
        for day, period, subject, figure, value in some_cells(vwem.results(span), Random(seed)):
            tree = as_tree(explainer.figure(subject, day, period, figure))
            assert (tree["value"] is None) if value == "" else Decimal(tree["value"]) == Decimal(value), tree
            for leaf in (node for node in walk(tree) if not node["inputs"]):
                assert "position" in leaf, (subject, day, period, figure, leaf)
                leaves[leaf["position"]] = leaf
        for position, leaf in leaves.items():
            recorded = ledger.event(position)
            assert leaf["figure"].startswith(fact_name(recorded.event))
            assert (leaf["file"], leaf["row"] in recorded.stamp.source.rows) == (recorded.stamp.source.file, True)


@pytest.fixture(scope="module")
def month(new_vwem):
    vwem, span = drawn(new_vwem, 10, whole_month=True)
    with Ledger(vwem.location) as ledger:
        yield ledger, ledger.settle(span)


def test_every_charge_is_the_sum_of_its_parts(month):
    ledger, settlement = month
    explainer, days = explaining.explainer(ledger.context, None), []
    for account, lines in settlement.charges.items():
        for line, amount in lines.items():
            root = explainer.charge(settlement, account, line)
            assert root.value == amount == sum(part.value for part in root.inputs), (account, line)
            shared = [node for part in root.inputs if part.figure.startswith("share") for node in part.inputs]
            assert all(node.value == sum(part.value for part in node.inputs) for node in shared), (account, line)
            days += [next(iter(n.inputs)) for n in (root, *shared)]
    days = sorted((node for node in days if node.is_sum), key=lambda node: node.day)
    assert len(days) > 20
    assert all(day.value == sum(period.value for period in day.inputs) for day in days)


def test_a_buyer_sees_no_other_buyers_figures_and_only_the_plants_that_it_buys_from(month):
    ledger, settlement = month
    account = next(Account(*a) for a, lines in settlement.charges.items() if "uplift" in lines)
    root = ledger.explain(account.buyer, settlement.span.first, 20, "cm1")
    everyone = {node.get("subject") for node in walk(as_tree(root))}
    narrowing = Narrowing(ledger.stamps_seen_by(ledger.visibility(account.buyer)), settlement.span)
    seen = {node.get("subject") for node in walk(as_tree(narrowing.tree(root)))}
    own_plants = {each.plant for each, lines in settlement.charges.items() if "uplift" in lines}
    assert {None, account.buyer} <= seen <= {None, account.buyer, *own_plants} < everyone
