"""Originals and adjustments together always equal a fresh settlement."""

from collections import Counter
from fractions import Fraction
from pathlib import Path

from tests.model.comparing import read_results
from tests.model.exact import R
from tests.model.random_market import write_correction, write_market

SCENARIO = Path(__file__).parents[1] / "scenarios" / "corrected-meter-reaches-everyone"


def invoiced(invoices):
    lines = Counter()
    for invoice in invoices:
        for line, amount in invoice["lines"].items():
            lines[invoice["seller"], invoice["buyer"], invoice["plant"] or "", line] += int(amount)
    return {key: amount for key, amount in lines.items() if amount}


def charged(tables):
    return {(row["seller"], row["buyer"], row["plant"], row["line"]): int(row["amount"]) for row in tables["charges"]}


def issue(vwem, month, folder):
    vwem("import", folder, "--reason", "late facts")
    vwem("issue", month)
    return vwem("invoices", month, "--json").json()


def test_a_corrected_generator_meter_adjusts_other_plants_the_buyer_and_the_customer(vwem):
    originals = issue(vwem, "2026-09", SCENARIO / "input")
    adjustments = [invoice for invoice in issue(vwem, "2026-09", SCENARIO / "correction") if invoice not in originals]

    before, after = (charged(read_results(SCENARIO / name)) for name in ("expected", "expected-corrected"))
    assert invoiced(originals) == before
    assert invoiced(adjustments) == {key: after[key] - before[key] for key in before}
    assert sorted(invoice["adjusts"] for invoice in adjustments) == sorted(invoice["number"] for invoice in originals)
    assert {invoice["plant"] for invoice in adjustments} == {"COAL", "GAS", "SOLAR", None}
    assert {invoice["buyer"] for invoice in adjustments} == {"SB", "PC", "FACTORY"}


def test_originals_and_adjustments_equal_a_fresh_settlement(vwem):
    folders = [vwem.folder / name for name in ("market", "first", "second")]
    month = f"{write_market(folders[0], 220, whole_month=True)[0]:%Y-%m}"
    for seed, folder in enumerate(folders[1:]):
        write_correction(folder, folders[0], seed)
    originals, adjusted, invoices = (issue(vwem, month, folder) for folder in folders)

    assert len(originals) < len(adjusted) < len(invoices)
    assert all(invoice in invoices for invoice in adjusted)
    assert invoiced(invoices) == charged(vwem.results(month))

    net, vat = Counter(), Counter()
    for invoice in invoices:
        account = invoice["seller"], invoice["buyer"], invoice["plant"]
        net[account] += int(invoice["net"])
        vat[account] += int(invoice["vat"])
    assert dict(vat) == {account: R(amount * Fraction(8, 100)) for account, amount in net.items()}
