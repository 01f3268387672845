"""A day's page has every line that settling gives, and their total."""

import pytest

from tests.web.market import DAY


@pytest.mark.parametrize(("what", "name"), [("plant", "GIOLANH"), ("buyer", "DL-BAC"), ("customer", "KH-DETMAY")])
def test_the_page_has_each_line_with_purchases_and_sales_apart(shared_site, what, name):
    page = shared_site.console("operator").get("/day", params={"date": DAY, "subject": f"{what}:{name}"}).text
    charges = shared_site.ledger.settle(DAY).charges
    purchases = [amount for account in charges if account.buyer == name for amount in charges[account].values()]
    sold = [account for account in charges if name in (account.seller, account.plant)]
    sales = [amount for account in sold for amount in charges[account].values()]
    assert len(purchases + sales) > 2
    assert [amount for amount in purchases + sales if f">{amount:,}<".replace("-", "−") not in page] == []
    for title, amounts in (("Total of purchases", purchases), ("Total of sales", sales)):
        assert (f'{title}</th><th class="n">{sum(amounts):,}<'.replace("-", "−") in page) == bool(amounts)
