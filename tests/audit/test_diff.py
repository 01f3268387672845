"""Who gains and loses, and why. The market's `purpose.md` works the corrected hour by hand."""

import csv

from api.readers import read_files
from tests.audit.ledgers import MARKET, MONTH, SCENARIOS

PRICE = "name,subject,valid_from,value\ncontract_price,COAL,2025-01-01,1010"
READING = "meter,date,interval,export_kwh,retract\nM-GAS,2026-09-10,1,{},{}"
GAINS = {"GEN": 24_000_000, "GAS-CO": 4_000_000, "SOLAR-CO": 271_200, "FACTORY": -591_900}
GAINS |= {"PC": -9_097_300, "SB": -18_582_000}


def diff(vwem, since, *options):
    return vwem("diff", MONTH, "--from", since, "--json", *options).json()


def changes(lines, plant="COAL"):
    return {line["line"]: line["change"] for line in lines if line["plant"] == plant}


def test_one_correction_by_party_line_period_and_fact(vwem, adjusted):
    found = diff(vwem, adjusted.imported, "--out", out := vwem.folder / "out")
    assert found["gains"] == GAINS
    assert changes(found["lines"]) == {"rsmp": 64_000_000, "rc": -40_000_000}
    assert {(period["day"], period["period"]) for period in found["periods"]} == {("2026-09-15", 1)}
    (step,) = found["steps"]
    assert (step["first_position"], step["reason"], step["lines"]) == (adjusted.corrected, "meter test", found["lines"])
    assert "export_kwh 74000, import_kwh 0 → export_kwh 76000" in step["facts"][0]["change"]
    figures = list(csv.reader((out / "changed_figures.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert ["prices", "", "2026-09-15", "1", "k", "1.05", "1.07"] in figures


def test_each_import_has_its_share_and_the_adjustments_name_them(vwem, issued):
    vwem("import", MARKET / "correction", "--reason", "meter test")
    vwem("import", vwem.files(meter_readings="meter,date,interval,export_kwh\nM-GAS,2026-10-05,1,5"))
    vwem("import", vwem.files(parameters=PRICE), "--reason", "fuel price")
    steps = diff(vwem, issued.issued)["steps"]
    # 720 hours of 100,000 kWh under contract, at 10 đ more.
    assert [changes(step["lines"]) for step in steps] == [{"rsmp": 64_000_000, "rc": -40_000_000}, {"rc": 720_000_000}]

    vwem("issue", MONTH)
    causes = {invoice["number"]: invoice["causes"] for invoice in vwem("invoices", MONTH, "--json").json()}
    assert [(cause["reason"], cause["amount"], cause["facts"]) for cause in causes["GEN-000002"]] == [
        ("meter test", 24_000_000, ["meter_readings M-COAL 2026-09-15"]),
        ("fuel price", 720_000_000, ["parameters contract_price COAL 2025-01-01"]),
    ]
    assert [(cause["amount"], cause["facts"]) for cause in causes["GAS-CO-000002"]] == [(4_000_000, [])]
    vwem("audit")


def test_an_adjustment_of_vat_alone_names_the_rate(vwem, issued, ledger):
    vwem("import", vwem.files(parameters="name,subject,valid_from,value\nvat_rate,GEN,2026-09-01,0.1"))
    (invoice,) = ledger.issue(MONTH).invoices
    assert [(cause.amount, cause.facts) for cause in invoice.causes] == [(0, ("parameters vat_rate GEN 2026-09-01",))]
    assert ledger.audit().passed


def test_a_position_that_cannot_be_settled_joins_the_next(vwem, imported):
    vwem("import", vwem.files(meter_readings=READING.format("", "yes")), "--reason", "doubtful")
    refused = vwem("diff", MONTH, "--from", imported.imported, status=2).err
    assert f"cannot be settled at position {imported.imported + 1}" in refused
    vwem("import", vwem.files(meter_readings=READING.format(25_100, "")), "--reason", "read again")
    found = diff(vwem, imported.imported)
    (step,) = found["steps"]
    assert (step["first_position"], step["last_position"]) == (imported.imported + 1, imported.imported + 2)
    assert (step["reason"], step["lines"]) == ("doubtful; read again", found["lines"])
    assert found["lines"]


def test_positions_that_make_no_comparison_are_refused(vwem, imported):
    assert "cannot be settled at position 0" in vwem("diff", MONTH, "--from", 0, status=2).err
    assert "earlier one first" in vwem("diff", MONTH, "--from", 9, "--to", 8, status=2).err
    assert "No charge changes" in vwem("diff", "2026-09-01", "--from", imported.imported).out


def test_a_party_sees_its_own_change_and_nothing_of_the_other_s_meter(vwem, adjusted):
    shown = vwem("diff", MONTH, "--from", adjusted.imported, "--for", "GAS-CO", "--json")
    assert shown.json()["gains"] == {"GAS-CO": 4_000_000, "PC": -4_000_000}
    assert not any(word in shown.out for word in ("COAL", " 76000", "meter test", "FACTORY"))


def test_a_dry_run_shows_the_same_effect_and_records_nothing(vwem, imported, ledger):
    assert ledger.effect(read_files([MARKET / "correction"], ledger)).gains() == GAINS
    assert "-18,582,000" in vwem("import", MARKET / "correction", "--dry-run").out
    assert vwem.position() == imported.imported


def test_a_dry_run_warns_of_a_day_that_could_no_longer_be_settled(vwem, imported):
    shown = vwem("import", vwem.files(meter_readings=READING.format("", "yes")), "--dry-run")
    assert "2026-09-10 could no longer be settled" in shown.err


def test_a_failed_start_in_july_reaches_back_into_a_part_of_june(vwem, ledger):
    outage = SCENARIOS / "outage-over-month-end"
    vwem("import", outage / "input")
    effect = ledger.effect(read_files([outage / "correction"], ledger))
    june, july = effect.differences
    assert (str(june.span), str(july.span)) == ("2019-06-27..2019-06-30", "2019-07-01..2019-07-02")
    assert [(line.line, line.change) for line in june.lines] == [("rc", -13 * 80_000 * 300)]
