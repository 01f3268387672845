import pytest

from tests.direct_purchase.factory import CONTRACTS, TARIFFS, factory
from tests.small_markets import charges

FRIDAY, SUNDAY = "2025-09-05", "2025-09-07"


def test_a_factory_checks_its_own_bill_with_energy_converted_by_k_and_kpp(vwem):
    vwem("import", vwem.files(**factory()))
    first = vwem.results(FRIDAY)["customer_periods"][0]
    wanted = {"qkh": 1500, "qm": 800, "qkhhc": 800, "cdn": 800 * 1020 * 1.25, "cdppa": 288_000, "ccl": -8_000}
    assert {name: int(first[name]) for name in (*wanted, "cbl", "rc")} == wanted | {"cbl": 700_000, "rc": 400_000}


@pytest.mark.parametrize(("day", "price"), [(FRIDAY, 3000), (SUNDAY, 2000)])
def test_sundays_have_no_peak(vwem, day, price):
    vwem("import", vwem.files(**factory(day)))
    assert int(vwem.results(day)["customer_periods"][34]["cbl"]) == 700 * price


@pytest.mark.parametrize(("voltage_kv", "qm"), [(110, 800), (22, 600)])
def test_kpp_is_worked_from_the_losses_of_two_years_before(vwem, voltage_kv, qm):
    rates = "supplier,year,high_voltage_loss,medium_voltage_loss\nPC,2023,0.2,0.25\nPC,2024,0.01,0.01"
    vwem("import", vwem.files(**factory(kpp=f"voltage_kv,F,2023-01-01,{voltage_kv}"), loss_rates=rates))
    assert int(vwem.results(FRIDAY)["customer_periods"][0]["qm"]) == qm
    assert "loss_rates PC 2023" in vwem("explain", "F", FRIDAY, 1, "qm").out


def test_the_three_registers_differences_are_charged_at_their_own_prices(vwem):
    # September 2025 has 26 days with 6 peak half-hours, and 30 with 12 off-peak, of 1,440 in all.
    normal, off_peak, peak = (1440 - 360 - 156) * 1500 + 10, 360 * 1500 - 4, 156 * 1500 + 1
    registers = f"customer,month,normal_kwh,off_peak_kwh,peak_kwh\nF,2025-09,{normal},{off_peak},{peak}"
    vwem("import", vwem.files(**factory("2025-09"), registers=registers))
    assert charges(vwem.results("2025-09"))["PC", "F", "", "register_difference"] == 20_000 - 4_000 + 3_000


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (CONTRACTS + "W-F2,W,F,0.1,1500,matched,2026-01-01,", "on 2026-01-01 the shares of W add up to 1.1"),
        (CONTRACTS + "W-G,W,G,0,1500,matched,2026-01-01,", "'G' is not a registered customer"),
        (TARIFFS + "new,2026-01-01,all,00:00,18:00,1\nnew,2026-01-01,all,17:30,24:00,2", "overlap at 17:30-18:00"),
        (TARIFFS + "new,2026-01-01,mon-sat,00:00,24:00,1", "Sunday: no window covers 00:00-24:00"),
    ],
)
def test_contracts_and_tariffs_that_cannot_hold_are_refused(vwem, table, cause):
    vwem("import", vwem.files(**factory()))
    assert cause in vwem("import", vwem.files(bad=table), status=2).err


def test_the_loss_factor_is_never_computed_from_part_of_the_market(vwem):
    vwem("import", vwem.files(**factory() | {"prices": f"date,period,smp,can\n{FRIDAY},1-48,900,100"}))
    assert "the loss factor k" in vwem("settle", FRIDAY, status=2).err


def test_a_factory_need_not_register_the_single_buyer(vwem):
    tables = factory()
    tables["participants"] = tables["participants"].replace("EVN,Single buyer,single_buyer\n", "")
    vwem("import", vwem.files(**tables))
    found = charges(vwem.results(FRIDAY))
    assert found["GEN", "F", "W", "rc"] == 48 * 400_000 and {buyer for _, buyer, _, _ in found} == {"F"}
    assert "No single buyer is registered" in vwem("settle", FRIDAY).err
    vwem("import", vwem.files(parameters="name,subject,valid_from,value\nwhole_market,,2023-01-01,yes"))
    assert "the role single_buyer" in vwem("settle", FRIDAY, status=2).err
