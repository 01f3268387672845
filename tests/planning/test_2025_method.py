"""The example under the 2025 method. Coal has a yearly minimum of 0.8 × 0.88 × 1,000 GWh, half of what is expected."""

import pytest


@pytest.fixture
def market(planned, change):
    change(
        parameters="name,subject,valid_from,value\nrulebook,,2021-01-01,vwem-2025\nalpha,LAKE,2021-01-01,1",
        yearly_plans="plant,year,mean_output_kwh,a\nCOAL,2021,1000000000,0.88",
        month_ahead_plans="""plant,month,planned_kwh
            COAL,2021-03,100000000
            COAL,2021-04,50000000
            LAKE,2021-03,25000000""",
    )
    return planned


@pytest.fixture
def minimums(figures):
    return lambda: [int(kwh) for kwh in figures("qc_minimum", "year", 2021, "--plant", "COAL")]


def test_a_month_is_the_higher_of_its_minimum_and_its_share_of_the_plan(market, months, minimums):
    assert minimums()[:6] == [60_000_000, 56_000_000, 60_000_000, 60_000_000, 60_000_000, 48_000_000]
    assert months("COAL") == [80, 60]
    assert months("LAKE") == [25]


def test_a_minimum_above_availability_is_made_up_by_the_other_months(market, minimums, change):
    # June loses 6.56 GWh. The others' 656 GWh take 1% more.
    change(monthly_plans="plant,month,expected_kwh,available_kwh\nCOAL,2021-06,96000000,41440000")
    assert minimums()[:6] == [60_600_000, 56_560_000, 60_600_000, 60_600_000, 60_600_000, 41_440_000]
    assert sum(minimums()) == 704_000_000


def test_long_term_minimums_raise_the_year_and_the_month(market, minimums, change):
    change(
        yearly_plans="plant,year,mean_output_kwh,a,long_term_minimum_kwh\nCOAL,2021,1000000000,0.88,1056000000",
        monthly_plans="plant,month,expected_kwh,long_term_minimum_kwh\nCOAL,2021-02,112000000,85000000",
    )
    assert minimums()[:2] == [90_000_000, 85_000_000]


def test_an_agreed_quantity_comes_first(market, months, change):
    change(agreed_months="plant,month,agreed_kwh\nCOAL,2021-04,10000000")
    assert months("COAL") == [80, 10]


def test_there_is_no_weekly_step(market, figures, change):
    change(month_ahead_plans="plant,month,planned_kwh\nPOND,2021-03,3100000")
    assert figures("qc", "qc", "2021-03-03", "--plant", "POND") == (["0"] * 16 + ["10000"] * 8) * 31


def test_a_shortfall_is_not_carried_forward_and_x1_follows_the_month(market, months, figures, change):
    change(
        revised_availability="plant,month,revised_kwh\nCOAL,2021-03,70000000",
        buyer_forecasts="""buyer,month,horizon,forecast_kwh
            PC1,2021-03,month_ahead,300000000
            PC2,2021-03,month_ahead,400000000""",
    )
    proposed = market("plan", "propose", "availability", "COAL", "2021-03", "--date", "2021-02-22")
    assert "changes by -10,000,000 kWh" in proposed.err
    market("plan", "approve", "QC-0001")
    assert months("COAL") == [70, 60]
    assert figures("x1", "x1", "2021-03") == ["0.1"]


def test_there_is_no_hydrology_adjustment(market):
    refusal = market("plan", "propose", "hydrology", "LAKE", "2021-03", "--date", "2021-02-22", status=2)
    assert "no hydrology adjustment under vwem-2025" in refusal.err


def test_hydro_caps_carry_a_fifth_more(market, figures):
    caps = figures("bid_cap", "bid-caps", "2021-03-01..2021-03-21", "--plant", "LAKE")
    assert caps == ["1320", "5400", "5400", "1080"]


def test_january_2025_keeps_the_old_method_and_february_takes_the_new(planned, months, change):
    plans = "\n".join(f"COAL,2025-{month:02d},100000000" for month in range(1, 13))
    change(
        yearly_plans="plant,year,mean_output_kwh,a,b\nCOAL,2025,1200000000,0.9,1.1",
        monthly_plans=f"plant,month,expected_kwh\n{plans}",
        month_ahead_plans="plant,month,planned_kwh\nCOAL,2025-01,1\nCOAL,2025-02,1",
    )
    assert months("COAL", 2025) == [80, 72]
