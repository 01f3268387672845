"""OLD is taken out on the day that NEW, with twice its factor, is put in. Each interval is 5,000 kWh."""

import pytest

from domain.event import Source
from domain.facts.fact import Batch, Entry
from domain.facts.metering import ReadingsEstimated
from domain.market_time import Span
from tests.small_markets import charges, wind_farm

DAY = "2019-06-03"
METERS = "meter,subject,role,factor,valid_from,valid_to\n"
REPLACED = f"OLD,W,main,1,2019-01-01,{DAY}\nNEW,W,main,2,{DAY},\n"
READINGS = "meter,date,interval,export_kwh\n"


def market(vwem, readings, meters=REPLACED, **more):
    tables = wind_farm(DAY) | {"meters": METERS + meters, "meter_readings": READINGS + readings}
    vwem("import", vwem.files(**tables, **more))


def qmq(vwem):
    return sum(int(row["qmq"]) for row in vwem.results(DAY)["plant_periods"])


def test_what_either_has_read_is_not_missing_and_what_both_have_is_their_sum(vwem):
    market(vwem, f"OLD,{DAY},1-20,5000\nOLD,{DAY},21,1000\nNEW,{DAY},21,2000\nNEW,{DAY},22-48,2500")
    vwem("check", DAY)
    assert "nothing new" in vwem("estimate", DAY).out
    assert qmq(vwem) == 240_000
    assert "OLD" in vwem("settle", DAY, "--engine", 1, status=2).err


@pytest.mark.parametrize("sampled", ["OLD", "NEW"])
def test_what_neither_has_read_is_estimated_once(vwem, ledger, sampled):
    scada = "meter,time,scada_mw\n" + "".join(f"{sampled},{DAY} {time},9\n" for time in ("10:00", "10:30", "11:00"))
    market(vwem, f"OLD,{DAY},1-20,5000\nNEW,{DAY},23-48,2500", scada=scada)
    assert "OLD on 2019-06-03 [21-22]" in vwem("check", DAY, status=1).out
    vwem("estimate", DAY, "--meter", "NEW")
    assert [(row.interval, row.estimate.export_wh) for row in ledger.estimated_intervals(DAY)] == [
        (21, 4_500_000),
        (22, 4_500_000),
    ]
    assert charges(vwem.results(DAY))["GEN", "EVN", "W", "rsmp"] == 239_000_000
    vwem("check", DAY)


def test_a_lone_gap_lies_between_the_readings_of_both(vwem):
    market(vwem, f"OLD,{DAY},1-20,5000\nNEW,{DAY},22-47,2500\nNEW,2019-06-04,1-2,2500")
    vwem("estimate", DAY)
    assert qmq(vwem) == 240_000


def test_estimates_recorded_for_each_meter_by_itself_count_once_or_not_at_all(vwem, ledger):
    market(vwem, f"OLD,{DAY},1-20,5000\nNEW,{DAY},23-48,2500")

    def estimates(meter, slots, wh):
        columns = {"exports": wh, "imports": 0, "methods": "scada", "inputs": "9 MW"}
        cells = {name: (value,) * len(slots) for name, value in columns.items()}
        return Entry(
            ReadingsEstimated(subject=meter, day=Span.parse(DAY).first, slots=slots, **cells), Source(file="x")
        )

    ledger.record(
        Batch([estimates("OLD", tuple(range(21, 49)), 4_500_000), estimates("NEW", tuple(range(1, 23)), 2_250_000)])
    )
    assert qmq(vwem) == 239_000
    assert sum(int(row["qmq"]) for row in vwem.results(DAY, "--engine", 1)["plant_periods"]) == 455_000


def test_meters_that_stand_side_by_side_each_have_their_gaps(vwem):
    market(vwem, f"OLD,{DAY},1-48,5000\nNEW,{DAY},3-48,2500", f"OLD,W,main,1,,\nNEW,W,main,2,{DAY},")
    assert "NEW on 2019-06-03 [1-2]" in vwem("check", DAY, status=1).out


def test_two_replaced_on_one_day_are_paired_by_their_nodes(vwem):
    meters = f"meter,subject,role,node,valid_from,valid_to\nA,W,main,1,,{DAY}\nB,W,main,2,,{DAY}\n"
    readings = f"{READINGS}A,{DAY},1-20,5\nD,{DAY},21-48,5\nB,{DAY},1-30,5\nC,{DAY},33-48,5"
    tables = {"meters": f"{meters}C,W,main,2,{DAY},\nD,W,main,1,{DAY},", "meter_readings": readings}
    vwem("import", vwem.files(**wind_farm(DAY) | tables))
    assert vwem("check", DAY, status=1).out.splitlines()[0].strip() == "Intervals are missing: B on 2019-06-03 [31-32]"
