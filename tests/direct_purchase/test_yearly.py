from domain.facts.direct_purchase import COMPONENTS
from tests.direct_purchase.factory import CONTRACTS, factory
from tests.small_markets import wind_farm


def months(year, first):
    return [f"{year + (first + step - 1) // 12}-{(first + step - 1) % 12 + 1:02d}" for step in range(12)]


def test_the_true_up_adjusts_every_month_invoiced_in_the_year_and_no_other(vwem):
    vwem("import", vwem.files(**factory("2025-11-01..2026-01-31")))
    for month in ("2025-11", "2025-12", "2026-01"):
        vwem("issue", month)
    assert "Adjustments issued: 2" in vwem("dppa", "true-up", 2025, "--charge", "363.5").out
    adjustments = [(i["month"], i["lines"]) for i in vwem("invoices", "--json").json() if i["kind"] == "adjustment"]
    assert adjustments == [("2025-11", {"cdppa": 30 * 48 * 2800}), ("2025-12", {"cdppa": 31 * 48 * 2800})]
    assert "Nothing to issue" in vwem("issue", "2026-01").out
    assert "cannot be recorded" in vwem("dppa", "true-up", 2025, "--charge", "363,5", status=2).err


def costs(year, *rows):
    stated = {row.split(",")[0] for row in rows}
    rest = (f"{name},,0," for name in COMPONENTS if name not in stated)
    return "\n".join(["year,component,plant,cost,at_fmp", *(f"{year},{row}" for row in (*rows, *rest))])


def sales(year):
    return "\n".join(["supplier,month,sales_kwh", *(f"EVN,{month},1000000" for month in months(year - 2, 10))])


def test_the_balancing_charge_is_seven_costs_net_of_output_at_fmp_over_sales(vwem):
    stated = costs(2026, "bot_plants,,5000000000,3000000000", "strategic_hydro,,1000000000,1400000000", "other,,1000,")
    vwem("import", vwem.files(**factory(), costs=stated))
    assert "retail_sales for 2024-10" in vwem("dppa", "balancing", 2026, status=2).err
    vwem("import", vwem.files(sales=sales(2026)))
    assert (
        vwem("dppa", "balancing", 2026, "--json", "--record").json()["charge"] == "133.333417"
    )  # 1,600,001,000 / 12e6
    assert "133.333417" in vwem("history", "parameters", "dppa_balancing_charge").out


def test_a_plants_output_is_valued_from_the_ledger(vwem):
    year = 366 * 24 * 1000 * 1100
    tables = wind_farm("2019-10-01..2020-09-30") | {"costs": costs(2021, f"indirect_plants,W,{year - 6_000_000},")}
    vwem("import", vwem.files(**tables, sales=sales(2021)))
    assert vwem("dppa", "balancing", 2021, "--json").json()["charge"] == "-0.5"


def test_eligibility_rests_on_mean_use_from_november_to_october(vwem):
    tables = factory()
    tables["participants"] += "\nSMALL,Small,customer\nNEW,New,customer"
    tables["dppa_contracts"] = CONTRACTS + "\n".join(
        f"W-{name},W,{name},0.3,1500,matched,{day},"
        for name, day in (("F", "2024-11-01"), ("SMALL", "2024-01-01"), ("NEW", "2024-11-02"))
    )
    used = (
        f"{name},{month},{kwh},0,0" for month in months(2024, 11) for name, kwh in (("F", 200_000), ("SMALL", 199_999))
    )
    vwem("import", vwem.files(**tables))
    assert "meter readings: MF on 2024-11-01" in vwem("dppa", "eligibility", 2026, status=2).err
    vwem("import", vwem.files(registers="\n".join(["customer,month,normal_kwh,off_peak_kwh,peak_kwh", *used])))
    found = {c["customer"]: (c["mean_kwh"], c["eligible"]) for c in vwem("dppa", "eligibility", 2026, "--json").json()}
    assert found == {"F": (200_000, True), "SMALL": (199_999, False), "NEW": (None, True)}
