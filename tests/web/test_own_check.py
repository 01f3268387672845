"""A party checks its statement in the console, from an empty ledger. tests/checking/example.py has the plant's day."""

import re
from datetime import timedelta
from html import unescape

import pytest
from fastapi.testclient import TestClient

from api.server.application import create_app
from domain.access import Holder
from domain.facts.registry import MeterRegistered, UnitRegistered
from tests.checking import example
from tests.web.market import csrf_in

UNIT = {"installed_mw": "300", "ramp_up": "2", "ramp_down": "2"}
PLANT = {"plant|SONGXANH|technology": "coal", "plant|SONGXANH|k": "0,94"} | {
    f"unit|{unit}|{name}": value for unit in ("S1", "S2") for name, value in UNIT.items()
}
THREE = "3 differences. Theirs less ours is -28,284,000 đồng"


class Clerk:
    def __init__(self, ledger):
        app = create_app(ledger)
        self.client = TestClient(app, headers={"Accept-Language": "en"})
        self.first = self.client.get(f"/sign-in/{app.state.sessions.new_link(Holder('operator', name='clerk'))}")
        self.csrf = csrf_in(self.first)

    def drop(self, files, to="/check", field="files", **said):
        sent = [(field, each) for each in files.items()]
        return self.client.post(to, data={"csrf": self.csrf, **said}, files=sent)

    def answer(self, form, answers, more=""):
        return self.client.post(form.url.path + more, data={"csrf": self.csrf, **answers})


@pytest.fixture
def clerk(ledger):
    return Clerk(ledger)


def files_in(folder=example.FOLDER, *endings):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name.endswith(endings or "")}


def words(response):
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", response.text.partition("<main>")[2])).split())


def test_one_form_then_the_verdict_and_tomorrow_is_drop_and_read(clerk, ledger, tmp_path):
    assert "Who are you?" in words(clerk.first)
    form = clerk.drop(files_in(), desk="plant")
    assert set(PLANT) < set(re.findall(r'name="([^"]+)"', form.text)) and ledger.head().position == 0
    faulty = clerk.answer(form, PLANT | {"unit|S1|ramp_up": "", "unit|S2|installed_mw": "1.200"})
    assert "Unit S1, Ramp up" in words(faulty) and "Unit S2, Installed" in words(faulty)
    assert ledger.head().position == 0
    assert THREE in words(clerk.answer(form, PLANT))
    assert clerk.client.get("/start").url.path == "/check"

    tomorrow = files_in(example.write(tmp_path / "next", example.DAY + timedelta(days=1), with_errors=False))
    verdict = words(clerk.drop(tomorrow | {"scan.pdf": b"%PDF-1.4"}))
    assert "It agrees as far as it could be checked" in verdict and "scan.pdf was left out" in verdict

    both = clerk.drop({"a.xlsx": tomorrow["bang-ke.xlsx"], "b.xlsx": files_in()["bang-ke.xlsx"]})
    assert THREE in words(both) and "✓ 2026-03-18" in words(both)


def test_each_further_file_finds_one_more_error(clerk):
    form = clerk.drop(files_in(example.FOLDER, "bang-ke.xlsx"), desk="plant")
    assert "installed_mw" not in form.text
    verdict = clerk.answer(form, PLANT)
    assert "Add the meter readings next" in words(verdict)
    for ending, count in ((".CSV", "1 difference."), ("bien.csv", "2 differences."), ("Thuc.xlsx", THREE)):
        verdict = clerk.drop(files_in(example.FOLDER, ending), beside=verdict.url.path.rpartition("/")[2])
        verdict = clerk.answer(verdict, PLANT) if verdict.url.path.startswith("/check") else verdict
        assert count in words(verdict)
    assert THREE in words(clerk.answer(clerk.client.get(verdict.url.path.replace("reconcile", "check")), {}, "/trust"))


def test_an_answer_can_be_mended_and_a_changed_file_needs_a_reason(clerk, ledger):
    verdict = clerk.answer(clerk.drop(files_in(), desk="plant"), PLANT | {"unit|S1|installed_mw": "3000"})
    clerk.answer(clerk.client.get(verdict.url.path.replace("reconcile", "check")), {"unit|S1|installed_mw": "300"})
    assert [unit.installed_mw for unit in ledger.context.records(UnitRegistered)] == [300, 300]
    before = ledger.head().position
    form = clerk.drop({"17036101.CSV": example.meter_file().replace("187700", "187701", 1)})
    assert "change what is on record" in words(form) and ledger.head().position == before
    assert "Recorded." in words(clerk.answer(form, {"reason": "Read again"})) and ledger.head().position == before + 1


def test_a_second_meter_is_never_guessed_to_be_a_main_one(clerk, ledger):
    form = clerk.drop(files_in() | {"17036102.CSV": example.meter_file()}, desk="plant")
    assert "Meter 102, It measures" in words(clerk.answer(form, PLANT))
    meters = {"meter|101": "main|SONGXANH|", "meter|102": "backup|SONGXANH|101"}
    assert THREE in words(clerk.answer(form, PLANT | meters))
    assert [meter.role for meter in ledger.context.records(MeterRegistered)] == ["main", "backup"]


def test_a_customer_checks_its_bill_from_a_load_file_and_published_prices(clerk):
    """Of 1,500 kWh a period, 1,000 are allocated: 48 × 1,000 × 1,100 đ, and 48 × 500 kWh at retail prices.

    A Tuesday has 12 off-peak periods, 10 at the peak and 26 others: 500 × (12 × 1,000 + 10 × 3,000 + 26 × 2,000).
    """
    times = (f"2026-03-17 {period // 2:02}:{period % 2 * 30:02}" for period in range(48))
    files = {
        "load.csv": "Thời gian,Công suất (kW)\n" + "".join(f"{time},3000\n" for time in times),
        "prices.csv": "date,period,fmp,cfmp\n2026-03-17,1-48,1000,1100",
        "allocated.csv": "contract,date,period,allocated_kwh\nHD-7,2026-03-17,1-48,1000",
        "bill.csv": "date,cdn,cbl\n2026-03-17,52800000,47000900",
    }
    answers = {f"participant|{party}": party.title() for party in ("CONGTY", "DIENLUC", "PHATDIEN")}
    answers |= {"kpp|CONGTY": "1", "dppa_service_charge|CONGTY": "360", "dppa_balancing_charge|CONGTY": "160"}
    answers |= {"tariff|hours": "two_peaks", "tariff|normal": "2000", "tariff|off_peak": "1000", "tariff|peak": "3000"}
    answers |= {"contract|plant": "Nắng", "contract|source": "solar", "file|subject|load.csv": "CONGTO"}
    answers |= {"contract|HD-7|strike_price": "1500", "contract|HD-7|volume": "matched"}
    verdict = clerk.answer(clerk.drop(files, desk="customer"), answers)
    assert "1 difference. Theirs less ours is 900 đồng" in words(verdict)
    clerk.drop({"matched.csv": "contract,date,period,matched_kwh\nHD-7,2026-03-17,1-48,1000"})
    written = clerk.client.get("/download/statement?span=2026-03-17&party=CONGTY&format=xlsx")
    verdict = words(clerk.drop({"bill.xlsx": written.content}))
    assert "It agrees as far as" in verdict
    assert "98 were only taken on trust" in verdict  # the published allocated and matched energy: 48 and a total each


def test_the_import_page_asks_what_a_file_leaves_unsaid_and_keeps_two_previews(clerk, ledger):
    clerk.answer(clerk.drop(files_in(), desk="plant"), PLANT)
    qc = "Chu kỳ,Qc (MWh)\n" + "".join(f"{period},100\n" for period in range(1, 49))
    form = clerk.drop({"qc.csv": qc}, "/import")
    other = clerk.drop({"can.csv": "date,period,can\n2026-03-17,1-48,60"}, "/import")
    preview = clerk.answer(form, {"file|subject|qc.csv": "SONGXANH", "file|date|qc.csv": "2026-03-17"}, "/answers")
    assert "contract_quantities 48" in words(preview) and "prices 48" in words(clerk.client.get(other.url))
