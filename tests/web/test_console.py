"""Sessions, languages, and what the pages say."""

import html
import re
from pathlib import Path

import pytest

from api.readers import read_rows
from api.serving import limits
from api.tasks.arguments import iso
from api.web import sessions
from api.web.language import Language
from domain.access import Holder
from domain.errors import Refusal
from tests.web.market import DAY, INVOICE, METER, MONTH, OWNER, PLANT, csrf_in, readings

WEB = Path(sessions.__file__).parent
MARKUP = '<img src=x onerror="alert(1)">{{7*7}}'


def links_in(response):
    return [html.unescape(link) for link in re.findall(r'(?:href|src|data-load)="([^"#][^"]*)"', response.text)]


@pytest.mark.parametrize(
    ("code", "shown"), [("vi", ["−1.234.567", "1.445,4", "8%"]), ("en", ["−1,234,567", "1,445.4", "8%"])]
)
def test_numbers_are_written_the_local_way(code, shown):
    language = Language(code)
    assert [language.number(-1_234_567), language.number(1_445_400_000, 10**6), language.percent("0.08")] == shown


def test_an_amount_in_the_other_languages_grouping_is_refused():
    assert Language("vi").dong("1.250.000") == Language("en").dong("1,250,000") == Language("vi").dong("1250000")
    for code, text in (("vi", "1,250"), ("en", "1.250"), ("vi", "1.25"), ("en", "-5"), ("en", "")):
        with pytest.raises(Refusal):
            Language(code).dong(text)


def test_days_may_be_typed_day_first():
    typed = ["5/3/2026 14:30", "03/2026", "01/03/2026..02/03/2026", "1234"]
    assert [*map(iso, typed)] == ["2026-03-05 14:30", "2026-03", "2026-03-01..2026-03-02", "1234"]


def test_the_language_is_the_browsers_until_one_is_chosen(shared_site):
    assert "Mã truy cập" in shared_site.anyone("fr").get("/sign-in").text
    client = shared_site.anyone("en-GB,vi;q=0.5")
    assert "Access token" in client.get("/sign-in").text
    assert "Mã truy cập" in client.get("/language?to=vi&next=/sign-in", follow_redirects=True).text


@pytest.mark.parametrize("target", ["//example.test", "https://example.test", "/\\example.test", "javascript:x"])
def test_signing_in_goes_on_only_to_this_server(shared_site, market, target):
    client = shared_site.anyone()
    sent = {"csrf": csrf_in(client.get("/sign-in")), "token": market.tokens["auditor"], "next": target}
    response = client.post("/sign-in", data=sent)
    assert response.headers["location"] == "/"
    assert re.search("HttpOnly.*SameSite=lax", cookie := response.headers["set-cookie"])
    assert market.tokens["auditor"] not in cookie


def test_failed_sign_ins_are_limited(site):
    client = site.anyone()
    sent = {"csrf": csrf_in(client.get("/sign-in")), "token": "guess"}
    statuses = [client.post("/sign-in", data=sent).status_code for _ in range(limits.FAILED_SIGN_INS + 1)]
    assert statuses == [401] * limits.FAILED_SIGN_INS + [429]


def test_a_session_ends_on_signing_out_and_when_idle(shared_site, monkeypatch):
    client, idle = shared_site.console("auditor"), shared_site.console("auditor")
    cookie = client.cookies[sessions.COOKIE]
    client.post("/sign-out", data={"csrf": client.csrf})
    assert shared_site.anyone().get("/log", headers={"Cookie": f"{sessions.COOKIE}={cookie}"}).status_code == 303
    assert idle.get("/log").status_code == 200
    monkeypatch.setattr(sessions, "IDLE_S", -1)
    assert idle.get("/log").status_code == 303


def test_a_link_signs_in_as_its_holder_only(shared_site):
    client, code = shared_site.anyone(), shared_site.app.state.sessions.new_link(Holder("participant", OWNER))
    client.get(f"/sign-in/{code}")
    assert (client.get("/invoices").status_code, client.get("/audit").status_code) == (200, 403)
    assert shared_site.api(code).get("/api/v1/me").status_code == 401


def test_nothing_is_inline_or_comes_from_elsewhere(shared_site):
    for path in [*WEB.glob("templates/*"), *WEB.glob("static/*.css"), *WEB.glob("static/*.js")]:
        assert not re.search(r"https?://| style=| on(?!ly=)[a-z]+=|<style|<script>|\|safe", path.read_text("utf-8")), (
            path.name
        )
    reference = shared_site.anyone().get("/docs")
    assert reference.headers["content-security-policy"].startswith("default-src 'none'; script-src 'self';")
    assert all(path in reference.text for path in shared_site.app.openapi()["paths"])


def test_the_month_shows_the_settlements_total_at_each_position(shared_site, market):
    client, totals = shared_site.console("auditor", "vi"), set()
    for as_of in (market.issued_at, shared_site.position()):
        total = sum(sum(lines.values()) for lines in shared_site.ledger.settle(MONTH, as_of).charges.values())
        page = client.get("/", params={"as_of": as_of})
        assert f"{total:,}".replace(",", ".") in page.text
        figures = [link for link in links_in(page) if link.startswith(("/charges", "/explain", "/merit", "/download"))]
        assert all(f"as_of={as_of}" in link for link in figures)
        totals.add(total)
    assert len(totals) == 2


def test_a_month_with_a_gap_says_which_days_it_shows(site):
    retraction = {"meter": METER, "date": "2026-02-20", "interval": 3, "export_kwh": 0, "retract": "yes"}
    site.ledger.record(read_rows("meter_readings", [retraction], site.ledger), "Misread")
    page = site.console("auditor").get("/").text
    assert "for 2026-02-01 – 2026-02-19 only" in page
    assert f"meter readings: {METER} on 2026-02-20 [3]" in page


def test_an_outage_is_marked_72_hours_after_the_period_in_which_it_began(shared_site):
    page = shared_site.console("participant").get("/day", params={"date": DAY}).text
    assert "72 hours · 2026-02-11 10:00" in page  # it tripped on the 8th, in the period from 09:30 to 10:00


@pytest.mark.parametrize("who", ["participant", "customer"])
def test_each_kind_of_link_on_a_participants_pages_opens(shared_site, who):
    client, waiting, seen = shared_site.console(who, "vi"), ["/"], set()
    while waiting:
        link = waiting.pop()
        kind = re.sub(r"[0-9]+|(?<!figure)=[^&]*", "", link) if "explain" in link else re.sub(r"[0-9]+|\?.*", "", link)
        if kind not in seen and not link.startswith(("/language", "/download")) and len(seen) < 45:
            seen.add(kind)
            response = client.get(link)
            assert response.status_code == 200, link
            waiting = links_in(response) + waiting
    assert len(seen) > 25


def test_users_text_stays_text(site):
    client = site.console("operator")
    claim = {"csrf": client.csrf, "target": INVOICE, "by": OWNER, "amount": "5", "reason": MARKUP}
    dispute = client.post("/disputes", data=claim, files={"evidence": ("<b>a.html", MARKUP)}).headers["location"]
    unit = {"unit": MARKUP, "plant": "DOIGIO", "installed_mw": 1, "ramp_up": 1, "ramp_down": 1}
    position = site.ledger.record(read_rows("units", [unit], site.ledger), MARKUP).position
    for address in (dispute, "/log", f"/log/{position}", f"/invoices?search={MARKUP}", f"/?as_of={MARKUP}"):
        text = client.get(address).text
        assert ("&lt;img src=x" in text, "<img src=x" in text, "&gt;49" in text) == (True, False, False), address
    evidence = client.get(next(link for link in links_in(client.get(dispute)) if "evidence" in link))
    assert evidence.headers["content-type"] == "application/octet-stream"
    assert evidence.headers["content-disposition"].startswith('attachment; filename="_b_a.html"')


def test_a_preview_that_has_gone_stale_records_nothing(site, vwem):
    client, sent = site.console("operator"), {"files": ("fix.csv", readings(METER, 20, 1_000))}
    preview = client.post("/import", data={"csrf": client.csrf}, files=sent).headers["location"]
    seen = re.search(r'name="seen" value="(\w+)"', client.get(preview).text)[1]
    assert site.console("operator").get(preview).status_code == 404
    vwem("import", vwem.files(fix=readings(METER, 20, 2_000).decode()), "--reason", "Tested")
    position, response = site.position(), client.post(preview, data={"csrf": client.csrf, "seen": seen, "reason": "x"})
    assert (response.status_code, site.position()) == (409, position)
    assert "export_kwh 2000" in client.get(preview).text


def test_a_payment_form_sent_twice_pays_once(site):
    client = site.console("operator", "vi")
    sent = {"csrf": client.csrf, "number": INVOICE, "amount": "1.000", "once": "abc"}
    assert [client.post("/invoice", data=sent).status_code for _ in range(2)] == [303, 409]
    assert [payment.amount for payment in site.ledger.balance(INVOICE).movements.values()] == [1_000]


def test_the_merit_order_adds_up_to_the_load_at_the_marked_band(shared_site):
    page = shared_site.console("auditor").get("/merit-order", params={"date": DAY, "period": 6}).text
    load = float(re.search(r"Load ([0-9,.]+) MW", page)[1].replace(",", ""))
    marked = re.findall(r'<tr class="marked">(.*?)</tr>', page, re.DOTALL)
    bands = [[float(cell.replace(",", "")) for cell in re.findall(r'"n">([0-9,.]+)<', row)] for row in marked]
    assert bands[0][2] - bands[0][1] < load <= bands[-1][2]
    assert PLANT in page
