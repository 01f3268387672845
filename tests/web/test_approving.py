"""Each page's own form, sent after the ledger has changed behind it; and the notices that pages show."""

import html
import re
from datetime import date, datetime, timedelta

import pytest

from api.readers import read_uploads
from api.web.notices import together
from tests.web.market import DAY, INVOICE, METER, MONTH, OWNER, UNIT, readings


def form_on(client, address, action, **fields):
    """Draws the page now, and returns a function that sends its first form for `action`."""
    form = re.search(rf'method="post" action="{action}".*?</form>', client.get(address).text, re.DOTALL)[0]
    hidden = {name: html.unescape(value) for name, value in re.findall(r'"hidden" name="(\w+)" value="([^"]*)"', form)}
    return lambda: client.post(action, data=hidden | fields)


def batch(site, kwh, interval=20):
    return read_uploads([("fix.csv", readings(METER, interval, kwh))], site.ledger)


def propose(site):
    site.ledger.propose_corrections("DSP-0001", batch(site, 9))


def revise(site):
    site.ledger.record(batch(site, 9), "Read again")
    site.ledger.publish_statements(DAY)


def lengthen(site):
    site.ledger.move_event("E1", "declared", date(2026, 2, 11), end=datetime(2026, 2, 14))


DISPUTE, STATEMENTS = "/disputes/DSP-0001", f"/statements?month={MONTH}"
FORMS = [
    ("operator", DISPUTE, f"{DISPUTE}/resolution", {"outcome": "upheld"}, propose, "is now number 2"),
    ("single_buyer", DISPUTE, DISPUTE, {"text": "Agreed"}, propose, "is now number 2"),
    ("participant", STATEMENTS, "/statements/answer", {"step": "accept"}, revise, "is now preliminary revision 2"),
    ("operator", STATEMENTS, "/statements", {"span": DAY, "final": "true"}, revise, "is now preliminary revision 2"),
    ("operator", f"/confirmations?month={MONTH}&event=E1", "/confirmations", {"step": "confirm"}, lengthen, "02-14"),
]


@pytest.mark.parametrize(("who", "address", "action", "fields", "change", "shown"), FORMS)
def test_a_form_is_refused_once_its_thing_has_changed(site, who, address, action, fields, change, shown):
    event = {"kind": "startup", "subject": UNIT, "start": datetime(2026, 2, 10, 1), "end": datetime(2026, 2, 10, 2)}
    site.ledger.move_event("E1", "declared", date(2026, 2, 11), **event)
    send = form_on(site.console(who), address, action, **fields)
    change(site)
    position = site.position()
    response = send()
    assert (response.status_code, site.position()) == (409, position)
    assert "Nothing was recorded" in response.text
    assert shown in response.text


def test_issuing_shows_the_check_first_and_its_notices_after(site):
    client = site.console("operator")
    address = f"/invoices/issue?month={MONTH}"
    site.ledger.record(batch(site, 200_000), "Read again")
    stale = form_on(client, address, "/invoices")
    site.ledger.record(batch(site, 200_000_000), "Read again")
    assert stale().status_code == 409
    assert "More energy than the installed capacity" in client.get(address).text
    send = form_on(client, address, "/invoices")
    site.ledger.pay(INVOICE, 5)
    issued = client.get(send().headers["location"]).text
    assert "Issued revision 3" in issued
    assert all(
        html.escape(line).replace("&#x27;", "&#39;") in issued for line in site.ledger.settle(MONTH).notices.lines()
    )


def test_the_api_takes_the_position_and_returns_notices(site):
    operator = site.api("operator")
    seen = operator.post(f"/api/v1/issues/{MONTH}", json={"dry_run": True}).json()["preview"]["position"]
    site.ledger.record(batch(site, 9, interval=21), "Read again")
    propose(site)
    for response in (
        operator.post(f"/api/v1/issues/{MONTH}", json={"seen": seen}),
        operator.post("/api/v1/disputes/DSP-0001/resolution", data={"outcome": "rejected", "seen": seen}),
        site.api("single_buyer").post("/api/v1/disputes/DSP-0001/steps/answer", json={"text": "Yes", "seen": seen}),
    ):
        assert (response.status_code, response.json()["type"]) == (409, "urn:vwem:changed-since-seen")
        assert response.json()["problems"]
    soon = str(date.today() + timedelta(days=9))
    paid = operator.post(f"/api/v1/invoices/{INVOICE}/payments", json={"amount": 5, "date": soon}).json()
    assert "after today" in paid["notices"][0]
    assert operator.get(f"/api/v1/invoices/{INVOICE}/balance").json()["later"][0]["date"] == soon
    assert "not counted yet" in site.console("participant").get(f"/invoice?number={INVOICE}").text


def test_an_objection_stays_on_the_page_after_it_is_passed_over(site):
    site.ledger.object_to_statement(DAY, OWNER, "Period 3 is low")
    client = site.console("operator")
    form_on(client, STATEMENTS, "/statements", span=DAY, final="true")()
    assert client.get(STATEMENTS).text.count("Period 3 is low") == 2
    assert client.get(STATEMENTS).text.count("Period 3 is low") == 1


def test_the_form_that_adds_an_event_replaces_none_and_reads_a_local_price(site):
    event = {"event": "E1", "step": "determine", "kind": "test", "subject": UNIT, "start": f"{DAY}T01:00"}
    client = site.console("operator", "vi")
    assert form_on(client, "/confirmations", "/confirmations", **event, price="1,250")().status_code == 422
    assert form_on(client, "/confirmations", "/confirmations", **event, price="1.250,5")().status_code == 303
    assert form_on(client, "/confirmations", "/confirmations", **event, price="7")().status_code == 409
    assert str(site.ledger.event_standing("E1").latest.price) == "1250.5"


def test_a_long_list_is_all_on_the_page(shared_site):
    rows = "".join(f"{METER},{DAY},{interval},{interval}\n" for interval in range(1, 49))
    client = shared_site.console("operator")
    sent = {"files": ("fix.csv", f"meter,date,interval,export_kwh\n{rows}".encode())}
    page = client.get(client.post("/import", data={"csrf": client.csrf}, files=sent).headers["location"]).text
    assert "Show all 48" in page
    assert "fix.csv, row 49" in page


def test_like_notices_are_counted_together():
    notices = ["June is issued", "a.csv: odd column", "aa.csv: odd column", "a.csv: no rows", "June is issued"]
    assert together(notices, ["a.csv", "aa.csv"]) == [notices[:1], notices[1:3], notices[3:4]]
