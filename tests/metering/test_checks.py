import pytest

from tests.small_markets import coal_unit, wind_farm

DAY = "2026-03-02"
METERS, READINGS = "meter,subject,role,factor,backs_up\nM,P,main,1,\nB,P,backup,2,M", "meter,date,interval,export_kwh\n"
CLEAN = f"M,{DAY},1-48,50000\nB,{DAY},1-48,25250"  # the backup is exactly 1% over


def found(vwem, readings=CLEAN, orders=(f"{DAY} 00:00,110",)):
    vwem("import", vwem.files(**coal_unit(orders), meters=METERS, meter_readings=READINGS + readings))
    checked = vwem("check", DAY, "--json", status=None)
    assert checked.status == bool(checked.json())
    return [(finding["message"], finding["subject"], finding["periods"]) for finding in checked.json()]


def test_clean_data_passes(vwem):
    assert found(vwem) == []


@pytest.mark.parametrize(
    ("readings", "message", "subject", "periods"),
    [
        (f"M,{DAY},1-46,50000", "Intervals are missing", "M", [47, 48]),
        (f"M,{DAY},1-48,50000\nB,{DAY},5,25251", "A backup meter is more than 1% from its main meter M", "B", [5]),
        (f"M,{DAY},1-47,150000\nM,{DAY},48,150001", "More energy than the installed capacity can make", "P", [48]),
    ],
)
def test_doubtful_readings_are_found(vwem, readings, message, subject, periods):
    assert found(vwem, readings) == [(message, subject, periods)]


def test_generating_before_any_order_is_found(vwem):
    assert found(vwem, orders=[f"{DAY} 01:00,110"]) == [("A unit generates with no order on record", "S1", [1, 2])]


def test_a_forgotten_import_is_not_taken_for_a_day_with_no_orders(vwem):
    ((message, subject, _),) = found(vwem, orders=["2026-03-01 08:00,110"])
    assert (message.startswith("A running unit has no orders that day"), subject) == (True, "S1")


def test_a_months_register_is_set_against_its_intervals(vwem):
    vwem("import", vwem.files(**wind_farm(), registers="plant,month,kwh\nW,2019-06,719000"))
    assert "is -1,000 kWh from its intervals' 720,000: W" in vwem("check", "2019-06", status=1).out
    vwem("check", "2019-06-03")
