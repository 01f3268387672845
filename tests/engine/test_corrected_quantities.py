"""What engine version 2 corrects in quantities and charges, worked by hand, beside the figure of version 1."""

from datetime import date

import pytest

from domain.invoices import Account
from domain.rulebooks import RULEBOOKS, texts_not_held
from tests.engine.small_plants import DAY, explained, figures, settled, three_units, two_buyers
from tests.small_markets import charges, wind_farm

VERSION_1 = "--engine", 1
BEFORE_2019 = ("rulebook", "", "vcgm-2012"), ("whole_market", "", "yes")
OTHER_CHARGES = "charge,plant,month,kind,amount"


def events(*rows):
    """Each of `rows` is (kind, subject, price), in the day's first period."""
    lines = (f"E{n},{kind},{on},{DAY} 00:0{n},{DAY} 00:30,{price}" for n, (kind, on, price) in enumerate(rows))
    return {"events": "\n".join(["event,kind,subject,start,end,price", *lines])}


def test_before_2019_frequency_control_does_not_pay_a_deviation_twice(vwem, ledger):
    tables = three_units((110_000, 100_000, 100_000), also=BEFORE_2019) | events(("frequency_control", "S1", ""))
    for results, qcon in ((settled(vwem, tables), 0), (vwem.results(DAY, *VERSION_1), 10_000)):
        assert figures(results, "unit", "qdu")[0] == 10_000
        assert figures(results, "unit", "qcon")[0] == qcon
    assert [explained(ledger, "S1", "qcon", engine=engine)["value"] for engine in (1, 2)] == [10_000, 0]


@pytest.mark.parametrize(
    ("rows", "rout", "notice"),
    [
        ([("single_cycle", "S1", 2100)], 300_000 * 2100, ""),
        ([("secondary_fuel", "P", "")], 300_000 * 1400, "has no price"),
        ([("single_cycle", "S1", 2100), ("secondary_fuel", "S2", 3000)], 300_000 * 3000, "different prices"),
        ([("single_cycle", "S1", 2100), ("test", "S2", 700)], 200_000 * 2100 + 100_000 * 700, ""),
    ],
)
def test_before_2019_another_configuration_is_paid_at_its_own_price(vwem, ledger, rows, rout, notice):
    results = settled(vwem, three_units(also=BEFORE_2019, technology="gas") | events(*rows))
    assert figures(results, "plant", "rout") == [rout]
    said = [line for line in ledger.settle(DAY).notices.lines() if "single cycle" in line]
    assert [notice in line for line in said] == [True] * bool(notice)


def test_version_1_ignores_a_configurations_price(vwem, ledger):
    tables = three_units(also=BEFORE_2019, technology="gas") | events(("single_cycle", "S1", 2100))
    assert figures(settled(vwem, tables, *VERSION_1), "plant", "rout") == [300_000 * 1400]
    assert explained(ledger, "P", "rout", engine=1)["formula"].endswith("R(300000 × 1400)")
    assert explained(ledger, "P", "rout")["formula"].endswith("R(300000 × 2100)")


@pytest.mark.parametrize("technology", ["hydro", "small_reservoir_hydro"])
def test_a_hydro_plant_that_takes_the_price_needs_no_units_bids_or_orders(vwem, technology):
    tables = wind_farm("2025-03")
    tables["plants"] = tables["plants"].replace(",wind,", f",{technology},")
    vwem("import", vwem.files(**tables))
    assert "the units of a plant that bids" in vwem("settle", DAY, status=2).err
    vwem("import", vwem.files(parameters=f"name,subject,valid_from,value\ntakes_price,W,{DAY},yes"))
    lines = {line: amount for (*_, line), amount in charges(vwem.results(DAY)).items()}
    assert lines == {"rsmp": 24_000 * 1000, "rcan": 24_000 * 100, "rc": 12_000 * 400}
    assert "takes_price" in vwem("explain", "W", DAY, 1, "qsmp").out


def test_a_thermal_plant_cannot_take_the_price(vwem):
    results = settled(vwem, three_units((110_000, 100_000, 100_000), also=[("takes_price", "P", "yes")]))
    assert figures(results, "plant", "qdu") == [10_000]
    assert "takes_price changes nothing" in vwem("settle", DAY).err


def test_the_single_buyer_pays_for_ancillary_services_and_the_buyers_share_the_rest(vwem, ledger):
    agreed = f"{OTHER_CHARGES}\nC1,W,2025-02,ancillary_service,1000\nC2,W,2025-02,Ancillary works,500"
    vwem("import", vwem.files(**two_buyers("2025-02"), other_charges=agreed))

    def monthly(engine):
        found = ledger.settle("2025-02", engine=engine).charges
        return {(a.buyer, n): own[n] for a, own in found.items() for n in ("other", "ancillary") if n in own}

    assert monthly(2) == {("EVN", "ancillary"): 1000, ("A", "other"): 300, ("B", "other"): 200}
    assert monthly(1) == {("A", "other"): 900, ("B", "other"): 600}
    assert ledger.explain_charge("2025-02", Account("GEN", "EVN", "W"), "ancillary").inputs[0].value == 1000
    assert "Charge C2 is on the line other" in vwem("settle", "2025-02").err


def test_from_2025_buyers_share_the_months_own_plan(vwem, ledger):
    tables = two_buyers("2025-02", contract="allocated")
    tables["parameters"] += "\nannual_plan_kwh,W,2025-02-01,4000"
    vwem("import", vwem.files(**tables))
    owed = [ledger.settle("2025-02", engine=n).charges[Account("EVN", "B", "W")]["rc"] for n in (1, 2)]
    assert owed == [4000 // 4 * 400, 28 * 48 * 250_000 // 4 * 400]


def test_a_span_has_the_monthly_lines_of_each_whole_month(vwem, ledger):
    agreed = f"{OTHER_CHARGES}\nC1,W,2019-06,tax,5000000\nC2,W,2019-07,tax,70\nC3,W,2019-08,tax,1"
    vwem("import", vwem.files(**wind_farm("2019-06-01..2019-08-02"), other_charges=agreed))
    account = Account("GEN", "EVN", "W")
    whole = ledger.settle("2019-06-01..2019-07-31")
    assert whole.charges[account]["other"] == 5_000_070
    assert whole.notices.lines() == []
    part = ledger.settle("2019-06-02..2019-08-02")
    assert part.charges[account]["other"] == 70
    assert part.notices.lines() == ["The lines that exist only for a whole month are left out for 2019-06, 2019-08"]
    assert "other" not in ledger.settle("2019-06-01..2019-07-31", engine=1).charges[account]


def test_each_months_line_is_shared_by_that_months_energy(vwem, ledger):
    span = "2025-02-01..2025-03-31"
    tables = two_buyers(span)
    lines = tables["meter_readings"].splitlines()
    doubled = (line.replace(",6000000", ",9000000") if "2025-03" in line else line for line in lines)
    tables["meter_readings"] = "\n".join(doubled)
    tables["other_charges"] = f"{OTHER_CHARGES}\nC1,W,2025-02,tax,1000\nC2,W,2025-03,tax,100"
    vwem("import", vwem.files(**tables))
    settlement = ledger.settle(span)
    assert [settlement.charges[Account("GEN", buyer, "W")]["other"] for buyer in "AB"] == [600 + 50, 400 + 50]
    shares = ledger.explain_charge(settlement, Account("GEN", "A", "W"), "other").inputs
    assert [share.value for share in shares] == [600, 50]
    assert all(node.value == sum(part.value for part in node.inputs) for share in shares for node in share.inputs)


@pytest.mark.parametrize(("day", "noticed"), [("2025-01-31", False), (DAY, True)])
def test_a_price_with_more_decimals_is_used_as_it_stands(vwem, day, noticed):
    tables = two_buyers(day) | {"prices": f"date,period,smp,can,k\n{day},1-48,1000.25,100.5,1.025"}
    tables["parameters"] += "\nx1,B,2025-01-01,0.123456"
    results = settled(vwem, tables, span=day)
    assert figures(results, "plant", "rsmp") + figures(results, "buyer", "qm1") == [500_125_000, 900_000, 740_736]
    said = vwem("settle", day).err
    assert [f"recorded {name} has more" in said for name in ("smp", "x1", "can")] == [noticed, noticed, False]


def test_a_direct_purchase_plant_with_no_contract_is_noticed(vwem):
    tables = wind_farm(DAY)
    tables["plants"] = tables["plants"].replace(",direct,", ",dppa,")
    vwem("import", vwem.files(**tables))
    assert "no contract in force" in vwem("settle", DAY).err


@pytest.mark.parametrize(
    ("rulebook", "first_day", "text"),
    [
        ("vcgm-2012", date(2013, 3, 25), "03/2013"),
        ("vwem-2019", date(2019, 11, 14), "24/2019"),
        ("vwem-2019", date(2024, 11, 25), "21/2024"),
        ("vwem-2025", date(2025, 6, 3), "36/2025"),
    ],
)
def test_a_text_that_was_not_read_is_named_from_its_own_date(rulebook, first_day, text):
    before = texts_not_held(RULEBOOKS[rulebook], date.fromordinal(first_day.toordinal() - 1))
    (added,) = set(texts_not_held(RULEBOOKS[rulebook], first_day)) - set(before)
    assert text in str(added)
    assert len(before) == (text == "21/2024")
