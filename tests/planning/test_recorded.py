"""What becomes of a recorded figure: it is invoiced, explained, and noticed when its plan moves on."""

from datetime import date
from pathlib import Path

import pytest

from domain.facts.parameters import ParameterSet
from domain.facts.series import ContractQuantitiesSet, PricesPublished
from domain.market_time import Span
from projections.planning import how_planned, stale_plans

MARCH = Span.parse("2021-03")
DAYS = [*MARCH, date(2021, 4, 1)]


def stale(facts):
    return [f"{found.subject}: {found.message}" for found in stale_plans(facts, MARCH)]


@pytest.fixture
def facts(planned, ledger):
    return ledger.context.facts


@pytest.fixture
def invoicing(vwem, examples):
    """The example's coal plant outside the market, making 1,000 kWh each half hour: 1,488,000 kWh in March."""
    terms = {
        name: "\n".join(
            line for line in (examples / "plans" / f"{name}.csv").read_text("utf-8").splitlines() if "LAKE" not in line
        )
        for name in ("participants", "price_terms", "fixed_prices", "fuel_prices", "minimum_wages")
    }
    market = vwem.files(
        plants="plant,name,owner,technology,participation,contract\nCOAL,Coal,GEN1,coal,indirect,single_buyer",
        meters="meter,subject,role\nM1,COAL,main",
        parameters="name,subject,valid_from,value\nperiod_minutes,,2021-01-01,60\nvat_rate,,2021-01-01,0.1",
        meter_readings="meter,date,interval,export_kwh\n" + "\n".join(f"M1,{day},1-48,1000" for day in DAYS),
        prices="date,period,can,smp\n" + "\n".join(f"{day},1-24,100,1000" for day in DAYS),
        **terms,
    )
    vwem("import", market)
    vwem("plan", "contract-price", "2021-03", "--record")
    return vwem


def test_a_late_fuel_price_gives_an_adjustment_invoice(invoicing, examples):
    assert "out of date" not in invoicing("issue", "2021-03", "--date", "2021-04-20").err
    invoicing("import", examples / "late-fuel-price", "--reason", "the final coal price")
    assert "1559.81962 would now be 1609.91962" in invoicing("settle", "2021-03").err
    invoicing("plan", "contract-price", "2021-03", "--record", status=2)
    invoicing("plan", "contract-price", "2021-03", "--record", "--reason", "the final coal price")
    assert "out of date" not in invoicing("issue", "2021-03", "--date", "2021-05-20").err
    original, adjustment = invoicing("invoices", "2021-03", "--json").json()
    assert original["net"] == 744 * 3_119_639  # R(2,000 kWh × 1,559.81962) an hour
    assert (adjustment["adjusts"], adjustment["net"]) == (original["number"], 1_488_000 * 501 // 10)


def test_a_month_issued_on_a_stale_price_still_audits_and_verifies(invoicing, examples, tmp_path):
    invoicing("import", examples / "late-fuel-price", "--reason", "the final coal price")
    assert "out of date" in invoicing("issue", "2021-03").err
    invoicing("audit")
    invoicing("export", "2021-03", tmp_path / "march.zip")
    invoicing("verify", tmp_path / "march.zip")


def test_a_provisional_invoice_on_a_stale_price_is_noticed(invoicing, examples):
    invoicing("import", examples / "late-fuel-price", "--reason", "the final coal price")
    assert "1559.81962 would now be 1609.91962" in invoicing("issue", "2021-03", "--provisional").err


def test_a_price_carried_into_a_month_that_was_not_worked_is_noticed(invoicing):
    assert "contract_price in force on 2021-04-01 was worked for 2021-03" in invoicing("settle", "2021-04-01").err


def test_the_exchange_difference_is_invoiced_in_the_month_named(invoicing, examples):
    invoicing("import", *(examples / "plans" / f"loan_{name}.csv" for name in ("schedules", "repayments")))
    invoicing("plan", "exchange-difference", 2021, "--record", "--billed-in", "2021-03")
    assert {row["line"]: row["amount"] for row in invoicing.results("2021-03")["charges"]}["other"] == "2800000000"
    repaid = invoicing.files(repaid="repayment,plant,date,repaid_usd,exchange_rate\nL1,COAL,2021-06-15,2000000,23001")
    invoicing("import", repaid, "--reason", "the bank's rate")
    request = invoicing("settle", "2021-03").err.split("`vwem plan` for ")[1].split(", with --record and --reason")[0]
    invoicing("plan", *request.split(), "--record", "--reason", "the bank's rate")
    assert {row["line"]: row["amount"] for row in invoicing.results("2021-03")["charges"]}["other"] == "2802000000"


@pytest.mark.parametrize(
    ("figure", "rows", "notice"),
    [
        (
            "qc",
            "plant,date,period,expected_kwh\nCOAL,2021-03-02,9,1",
            "COAL: The recorded qc for 2021-03 is out of date",
        ),
        ("qc", "plant,date,period,capacity_mw\nCOAL,2021-03-02,9,70", "periods differ"),
        ("qc", "name,subject,valid_from,value\nalpha,,2021-01-01,0.7", "POND: The recorded qc for 2021-03-01.."),
        ("qc", "unit,plant,installed_mw,ramp_up,ramp_down\nCOAL-2,COAL,10,2,2", "COAL: The recorded qc"),
        ("qc", "plant,month,expected_kwh\nCOAL,2021-11,1", "COAL: The recorded qc"),
        ("qc", "plant,month,revised_kwh\nCOAL,2021-03,1", "no longer works (Qc of 90,000,000 kWh"),
        ("x1", "name,subject,valid_from,value\nalpha,COAL,2021-01-01,0.88", "0.075 would now be 0.0825"),
        ("x1", "name,subject,valid_from,value\nalpha,COAL,2021-01-01,0.5", "works (see `vwem plan` for x1 2021-03)"),
        ("bid-caps", "month,diesel_cost\n2021-03,4600", "LAKE: The recorded bid_cap for 2021-03-08..2021-03-14"),
    ],
)
def test_a_changed_plan_is_noticed(planned, facts, change, figure, rows, notice):
    planned("plan", figure, "2021-03", "--record")
    recorded = planned.position()
    change(table=rows)
    assert notice in "\n".join(stale(facts()))
    assert stale(facts(recorded)) == []


def test_a_change_that_leaves_the_figure_as_it_was_is_not_noticed(planned, facts, change):
    planned("plan", "qc", "2021-03", "--record")
    change(yearly_plans="plant,year,mean_output_kwh,a,b\nCOAL,2021,1200000000,0.5,1.1")
    assert stale(facts()) == []


def test_an_approved_adjustment_is_noticed_until_its_periods_are_recorded(planned, facts, change):
    change(revised_availability="plant,month,revised_kwh\nCOAL,2021-03,80000000")
    planned("plan", "propose", "availability", "COAL", "2021-03", "--date", "2021-02-22")
    assert stale(facts()) == []
    planned("plan", "approve", "QC-0001")
    assert "COAL: Adjustment QC-0001 set Qc for 2021-03 at 80,000,000 kWh" in stale(facts())[0]
    planned("plan", "qc", "2021-03", "--record")
    assert stale(facts()) == []


def steps(step):
    return [step, *(deeper for part in step.inputs for deeper in steps(part))]


def parameter(facts, name, subject):
    return next(found for found in facts.records(ParameterSet) if (found.name, found.subject) == (name, subject))


def test_a_recorded_qc_leads_back_to_the_plan_as_it_then_stood(planned, facts, ledger, change):
    planned("plan", "qc", "2021-03", "--record")
    change(yearly_plans="plant,year,mean_output_kwh,a,b\nCOAL,2021,1000000000,0.9,1.1")
    sheet = facts().sheets(ContractQuantitiesSet, MARCH, ["COAL"])[0]
    found = steps(how_planned(facts(), sheet, 1))
    values = {step.figure: step.text for step in found}
    assert (values["qc"], values["qc_month"], values["qc_year"]) == ("60000", "90000000", "1056000000")
    assert all(step.positions for step in found if not step.inputs)
    (position,) = next(step.positions for step in found if step.figure == "mean_output_kwh")
    assert ledger.event(position).event.mean_output_kwh == 1_200_000_000


def test_prices_caps_and_x1_lead_back_to_their_plans(planned, facts, examples):
    planned("import", examples / "capacity-price")
    for figure in ("can", "contract-price", "bid-caps", "x1"):
        planned("plan", figure, "2021-03", "--record")
    now = facts()
    for fact, period, figure, value in [
        (now.sheets(PricesPublished, MARCH)[0], 7, "year_shortfall", "210240000000"),
        (parameter(now, "contract_price", "COAL"), None, "main_fuel_price", "1800000"),
        (parameter(now, "bid_cap", "LAKE-1"), None, "mean_thermal_cap", "1015"),
        (parameter(now, "x1", ""), None, "allocated_kwh", "90000000"),
    ]:
        assert (figure, value) in {(step.figure, step.text) for step in steps(how_planned(now, fact, period))}


def test_a_figure_imported_over_a_worked_one_is_no_longer_the_plans(planned, facts, change):
    planned("plan", "x1", "2021-03", "--record")
    change(parameters="name,subject,valid_from,value\nx1,,2021-03-01,0.08")
    assert how_planned(facts(), parameter(facts(), "x1", "")) is None
    assert stale(facts()) == []


def test_explain_runs_on_from_a_payment_to_the_plans(vwem):
    vwem("import", Path(__file__).parents[1] / "scenarios" / "one-plant-day" / "input")
    plans = vwem.files(
        parameters="name,subject,valid_from,value\nalpha,COAL,2019-01-01,0.8",
        yearly_plans="plant,year,mean_output_kwh,a,b\nCOAL,2019,1080000000,0.9,1.1",
        monthly_plans="plant,month,expected_kwh\n" + "\n".join(f"COAL,2019-{m:02d},90000000" for m in range(1, 13)),
        stable_outputs="plant,valid_from,stable_mw\nCOAL,2019-01-01,50",
        expected_output="plant,date,period,expected_kwh\n"
        + "\n".join(f"COAL,{d},1-24,1" for d in Span.parse("2019-06")),
    )
    vwem("import", plans)
    vwem("plan", "qc", "2019-06", "--record", "--reason", "worked from the plan")

    def nodes(node):
        return [node, *(deeper for part in node["inputs"] for deeper in nodes(part))]

    found = nodes(vwem("explain", "COAL", "2019-06-03", 1, "rc", "--json").json())
    values = {(node["figure"], str(node["value"])) for node in found}
    assert {("qc", "100000"), ("qc_month", "72000000"), ("mean_output_kwh", "1080000000")} <= values
    assert all(node.get("position") for node in found if not node["inputs"])

    charges = vwem.results("2019-06-03")["charges"]
    vwem("export", "2019-06", bundle := vwem.folder / "bundle.zip")
    vwem.location = bundle
    assert vwem.results("2019-06-03")["charges"] == charges
    assert "NOT CHECKED: whether planned figures" in vwem("settle", "2019-06-03").err
    assert "bundle lacks" in vwem("explain", "COAL", "2019-06-03", 1, "qc", "--depth", 9).out
