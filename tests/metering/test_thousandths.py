"""June's intervals come to 720,000 kWh."""

import pytest

from tests.small_markets import charges, daily, wind_farm

REGISTER = "Nhà máy,Tháng,Sản lượng chốt tháng\nW,2019-06,"


def difference(vwem):
    return charges(vwem.results("2019-06"))["GEN", "EVN", "W", "register_difference"]


@pytest.mark.parametrize(("written", "option"), [("720.35", ("--measure", "MWh")), ("720.350", ("--decimal", "comma"))])
def test_a_register_that_is_a_thousandth_is_refused_until_the_option_is_given(vwem, written, option):
    vwem("import", vwem.files(**wind_farm()))
    register = vwem.files(register=REGISTER + written)
    said = vwem("import", register, status=2).err
    assert "register.csv, row 2" in said and " ".join(option) in said
    vwem("import", register, *option)
    assert difference(vwem) == 350 * 1500


@pytest.mark.parametrize(("kwh", "status"), [("647.9", 0), ("648", 2), ("792", 2), ("792.1", 0), ("500000", 0)])
def test_a_thousandth_is_within_ten_percent(vwem, kwh, status):
    vwem("import", vwem.files(**wind_farm(), register=REGISTER + kwh), status=status)


def test_readings_after_such_a_register_are_recorded_and_the_month_is_not_issued(vwem):
    tables = wind_farm()
    readings = vwem.files(readings=tables.pop("meter_readings"))
    vwem("import", vwem.files(**tables), register := vwem.files(register=REGISTER + "720.35"))
    assert "about a thousandth of the 720,000 kWh" in vwem("import", readings, register).err
    assert "thousandth" in vwem("check", "2019-06", status=1).out
    assert "monthly_registers W 2019-06" in vwem("issue", "2019-06", status=2).err
    assert "--measure" in vwem("import", register, status=2).err
    vwem("import", register, "--measure", "MWh", "--reason", "it was in MWh")
    vwem("issue", "2019-06")
    assert difference(vwem) == 350 * 1500


def test_each_time_of_use_register_is_set_against_its_own_band(vwem):
    windows = "T,2019-01-01,all,00:00,06:00,1000\nT,2019-01-01,all,06:00,20:00,1500\nT,2019-01-01,all,20:00,24:00,3000"
    customer = vwem.files(
        participants="participant,name,role\nKH,Mill,customer",
        meters="meter,subject,role,factor\nMK,KH,main,-1",
        parameters="name,subject,valid_from,value\ntariff,KH,2019-01-01,T",
        tariffs=f"tariff,valid_from,days,start,end,price\n{windows}",
        readings=daily("meter,date,interval,export_kwh,import_kwh", "2019-06", "MK,{day},1-48,0,100"),
    )
    vwem("import", customer)
    header = "customer,month,normal_kwh,off_peak_kwh,peak_kwh\nKH,2019-06,"
    said = vwem("import", vwem.files(registers=header + "84000,36000,24"), status=2).err
    assert "peak_kwh 24 is about a thousandth of the 24,000 kWh" in said and "normal_kwh" not in said
    vwem("import", vwem.files(registers=header + "84000,36000,24000"))


@pytest.mark.parametrize(
    ("rows", "doubted"),
    [
        ("001,2019-06-02,21,0.5,0", "2019-06-02 [21]"),
        ("001,2019-06-02,1,0.549,0", "2019-06-02 [1]"),
        ("001,2019-06-02,7,0,900\n001,2019-06-02,8,0,0.9\n001,2019-06-02,9,0,900", "2019-06-02 [8]"),
        ("001,2019-06-02,21,0,0", None),
        ("001,2019-06-02,21-22,0.5,0", None),
    ],
)
def test_an_interval_that_is_a_thousandth_of_both_neighbours_is_doubted(vwem, rows, doubted):
    vwem("import", vwem.files(**wind_farm("2019-06-01..2019-06-02")))
    late = vwem.files(late=f"meter,date,interval,export_kwh,import_kwh\n{rows}")
    notices = vwem("import", late, "--reason", "late").err
    found = vwem("check", "2019-06-02", status=1 if doubted else 0).out
    assert [f"001 on {doubted}" in said for said in (notices, found)] == [bool(doubted)] * 2
