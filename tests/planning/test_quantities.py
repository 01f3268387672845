"""Qc and x1 through the commands. The example's coal plant has 1,408 GWh expected, held to 1,320, at alpha 0.8."""

import csv

import pytest


def test_the_year_goes_to_months_by_expected_energy(planned, months):
    assert months("COAL") == [90, 84, 90, 90, 90, 72, 90, 90, 90, 90, 90, 90]
    assert months("LAKE") == [18, 18, 27, 27, 27, 36, 45, 45, 45, 36, 18, 18]


def test_nights_rise_to_stable_output_and_the_month_holds(planned, figures):
    qc = [int(kwh) for kwh in figures("qc", "qc", "2021-03", "--plant", "COAL")]
    assert sum(qc) == 90_000_000
    assert {kwh for index, kwh in enumerate(qc) if index % 24 < 6} == {60_000}
    assert all(abs(kwh - 78_840_000 / 558) < 2 for index, kwh in enumerate(qc) if index % 24 >= 6)


def test_declared_capacity_caps_its_periods(planned, figures, change):
    change(declared_capacity="plant,date,period,capacity_mw\nCOAL,2021-03-01,7,100\nCOAL,2021-03-01,8,59")
    qc = figures("qc", "qc", "2021-03", "--plant", "COAL")
    assert qc[6:8] == ["100000", "0"]
    assert sum(map(int, qc)) == 90_000_000


def test_a_small_reservoir_is_planned_by_the_week(planned, figures, change):
    assert figures("qc", "qc", "2021-03-03", "--plant", "POND") == (["0"] * 16 + ["28000"] * 8) * 7
    change(agreed_weeks="plant,week,agreed_kwh\nPOND,2021-03-01,560000")
    assert set(figures("qc", "qc", "2021-03-03", "--plant", "POND")) == {"0", "10000"}


def test_a_plant_that_joins_mid_year_gets_its_share_of_what_is_expected(planned, months, change):
    change(
        plants="""plant,name,owner,technology,participation,contract,valid_from
            NEW,New,GEN1,gas,direct,single_buyer,2021-11-10""",
        units="unit,plant,installed_mw,ramp_up,ramp_down\nNEW-1,NEW,100,1,1",
        monthly_plans="plant,month,expected_kwh\nNEW,2021-11,10000000\nNEW,2021-12,50000000",
        month_ahead_plans="plant,month,planned_kwh\nNEW,2021-12,40000000",
    )
    assert months("NEW") == [8, 32]


def test_a_month_above_what_the_plant_can_make_is_refused_with_the_numbers(planned, change):
    change(revised_availability="plant,month,revised_kwh\nCOAL,2021-03,80000000")
    before = planned.position()
    refusal = planned("plan", "qc", "2021-03", "--record", status=2).err
    assert "COAL: Qc of 90,000,000 kWh for 2021-03 is 10,000,000 kWh above the 80,000,000 kWh available" in refusal
    assert planned.position() == before


def test_a_month_above_its_periods_limits_is_refused_with_the_numbers(planned, change):
    rows = "\n".join(f"COAL,2021-03-{day:02d},1-24,100" for day in range(1, 32))
    change(declared_capacity=f"plant,date,period,capacity_mw\n{rows}")
    assert "15,600,000 kWh above the 74,400,000 kWh" in planned("plan", "qc", "2021-03", status=2).err


def test_a_gap_is_named_and_never_taken_as_zero(planned, change):
    change(
        expected_output="plant,date,period,expected_kwh,retract\nCOAL,2021-03-09,3-4,60000,yes",
        monthly_plans="plant,month,expected_kwh,retract\nLAKE,2021-05,30000000,yes",
    )
    assert "expected_output: COAL on 2021-03-09 [3-4]" in planned("plan", "qc", "2021-03", status=2).err
    assert "monthly_plans for LAKE 2021-05" in planned("plan", "year", 2021, status=2).err


def test_published_periods_are_compared_and_replaced_only_for_a_reason(planned, change, tmp_path):
    change(contract_quantities="subject,date,period,contract_kwh\nCOAL,2021-03-01,1,60000\nCOAL,2021-03-01,2,59000")
    plan = ("plan", "qc", "2021-03", "--plant", "COAL")
    assert (
        "744 periods: 1 differ, 742 not on record"
        in planned(*plan, "--check", "--out", tmp_path / "qc.csv", status=1).out
    )
    rows = list(csv.DictReader((tmp_path / "qc.csv").read_text("utf-8").splitlines()))
    assert [(row["value"], row["on_record"]) for row in rows[1:3]] == [("60000", "59000"), ("60000", "")]
    assert "contract_kwh 59000 → contract_kwh 60000" in planned(*plan, "--record", status=2).err
    assert "742 new, 1 corrected" in planned(*plan, "--record", "--reason", "a slip").out
    assert "744 periods: 0 differ" in planned(*plan, "--check").out


@pytest.mark.parametrize(
    "request_", ["year 2021", "qc 2021-03", "contract-price 2021-03", "bid-caps 2021-03", "x1 2021-03"]
)
def test_recording_twice_changes_nothing(planned, request_):
    start = planned.position()
    planned("plan", *request_.split(), "--record")
    recorded = planned.position()
    planned("plan", *request_.split(), "--record", "--check")
    assert start < recorded == planned.position()


def test_x1_takes_the_years_plan_before_any_adjustment(planned, figures, change):
    change(revised_availability="plant,month,revised_kwh\nCOAL,2021-03,80000000")
    planned("plan", "propose", "availability", "COAL", "2021-03", "--date", "2021-02-22")
    planned("plan", "approve", "QC-0001")
    assert figures("x1", "x1", "2021-03") == ["0.075"]
    assert figures("annual_plan_kwh", "year", 2021, "--plant", "COAL")[2] == "90000000"


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        ("qc 2021-03 --plant NOBODY", "not a registered plant"),
        ("qc 2018-03 --plant COAL", "vcgm-2012"),
        ("qc 2021-01..2023-01", "at most a year"),
        ("year 1200", "from 1990 to 2099"),
        ("year 2021 --plant POND", "week by week"),
        ("x1 2021-03 --plant COAL", "takes no plant"),
        ("x1 2021-04", "buyer_forecasts for PC2 2021-04 year_ahead"),
        ("x1 2021-03 --record --as-of 1", "takes no --as-of"),
        ("x1 2021-03 --billed-in 2021-04", "Only an exchange-rate difference"),
        ("market-cap 2021 --record", "nothing to record"),
        ("can 2021", "new_plants for 2021"),
    ],
)
def test_a_request_that_cannot_be_served_says_why(planned, args, cause):
    assert cause in planned("plan", *args.split(), status=2).err
