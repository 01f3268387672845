import pytest

from tests.small_markets import wind_farm

MONTH = "2019-06"
LATE = "meter,date,interval,export_kwh\n001,2019-06-03,7,{}"


@pytest.fixture(autouse=True)
def farm(vwem):
    vwem("import", vwem.files(**wind_farm("2019-06-01..2019-07-31")))


def invoices(vwem, month=MONTH):
    return vwem("invoices", month, "--json").json()


def test_a_month_gives_one_invoice_with_vat(vwem):
    vwem("issue", MONTH, "--date", "2019-07-18")
    (invoice,) = invoices(vwem)
    assert invoice["lines"] == {"rsmp": 720_000_000, "rcan": 72_000_000, "rc": 144_000_000}
    assert (invoice["net"], invoice["vat"], invoice["total"]) == (936_000_000, 93_600_000, 1_029_600_000)
    assert (invoice["kind"], invoice["adjusts"], invoice["due_on"]) == ("original", None, "2019-08-17")


def test_an_unchanged_month_issues_nothing(vwem):
    vwem("issue", MONTH)
    before = vwem.position()
    assert "Nothing to issue" in vwem("issue", MONTH).out
    assert vwem.position() == before


def test_a_correction_gives_an_adjustment_and_numbers_run_on_across_months(vwem):
    vwem("issue", MONTH, "--date", "2019-07-18")
    vwem("issue", "2019-07", "--date", "2019-08-16")
    assert "already issued: 2019-06." in vwem("import", vwem.files(late=LATE.format(400)), "--reason", "swap").err
    vwem("issue", MONTH, "--date", "2019-08-19")
    original, adjustment = invoices(vwem)
    assert [i["number"] for i in (original, *invoices(vwem, "2019-07"), adjustment)] == [
        f"GEN-00000{n}" for n in (1, 2, 3)
    ]
    assert adjustment["lines"] == {"rsmp": -100_000, "rcan": -10_000, "rc": -20_000}
    assert (adjustment["vat"], adjustment["adjusts"], adjustment["late"]) == (-13_000, original["number"], True)


def test_a_corrected_vat_rate_alone_gives_an_adjustment(vwem):
    vwem("issue", MONTH)
    vwem("import", vwem.files(rate="name,subject,valid_from,value\nvat_rate,,2019-06-30,0.08"))
    vwem("issue", MONTH)
    adjustment = invoices(vwem)[1]
    assert (adjustment["lines"], adjustment["vat"], adjustment["late"]) == ({}, -18_720_000, False)


def test_an_adjustment_cannot_come_before_its_invoice(vwem):
    vwem("issue", MONTH, "--date", "2019-07-18")
    vwem("import", vwem.files(late=LATE.format(400)), "--reason", "swap")
    assert "is dated 2019-07-18" in vwem("issue", MONTH, "--date", "2019-07-17", status=2).err


def test_a_provisional_invoice_is_adjusted_by_the_settlement_that_follows(vwem):
    assert "2019-07-20 at the earliest" in vwem("issue", MONTH, "--provisional", "--date", "2019-07-19", status=2).err
    vwem("issue", MONTH, "--provisional", "--date", "2019-07-20")
    vwem("issue", MONTH, "--date", "2019-07-25")
    provisional, adjustment = invoices(vwem)
    assert (provisional["kind"], provisional["lines"]) == ("provisional", {"provisional": 720_000 * 1500})
    assert (adjustment["adjusts"], adjustment["net"]) == (provisional["number"], 936_000_000 - 1_080_000_000)
    assert "statement for 2019-06 is out" in vwem("issue", MONTH, "--provisional", status=2).err
    vwem("audit", MONTH)


def test_monthly_lines_are_charged_only_for_a_whole_month(vwem, ledger):
    monthly = {
        "registers": "plant,month,kwh\nW,2019-06,720010.4",
        "fees": "charge,plant,month,kind,amount\nF1,W,2019-06,forest fee,5000\nF2,W,2019-07,forest fee,7",
    }
    vwem("import", vwem.files(**monthly))
    lines = ledger.settle(MONTH).charges["GEN", "EVN", "W"]
    assert (lines["register_difference"], lines["other"]) == (15_000, 5_000)
    assert list(ledger.settle("2019-06-01..2019-06-29").charges["GEN", "EVN", "W"]) == ["rsmp", "rcan", "rc"]


def test_only_a_whole_month_with_a_vat_rate_is_issued(vwem):
    assert "not one whole month" in vwem("issue", "2019-06-03", status=2).err
    vwem("import", vwem.files(p="name,subject,valid_from,value,retract\nvat_rate,,2019-01-01,0.1,yes"), "--reason", "x")
    before = vwem.position()
    assert "vat_rate" in vwem("issue", MONTH, status=2).err
    assert vwem.position() == before
