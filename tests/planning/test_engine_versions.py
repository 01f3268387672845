"""What the second engine version corrects in planning, and what becomes of figures that the first one recorded."""

from contextlib import contextmanager
from decimal import Decimal

import pytest

from domain import engines
from domain.facts.parameters import ParameterSet
from domain.market_time import Span
from projections.planning import how_planned, stale_plans

PARAMETERS = "name,subject,valid_from,value\n"
FROM_2025 = PARAMETERS + "rulebook,,2021-01-01,vwem-2025"
FUEL = "plant,month,main_fuel_price,secondary_fuel_price,transport_price,heat_rate_factor\n"
TERMS = (
    "plant,valid_from,model,base_year,maintenance_part,labour_part,labour_index,commercial_date,efficiency_decay,"
    "main_fuel_part,base_main_fuel_price,secondary_fuel_part,other_variable_part,transport_part,base_transport_price\n"
)
YEN = """repayment,plant,date,currency,repaid_amount,exchange_rate,base_exchange_rate
    L3,COAL,2021-09-01,JPY,100000000,205.5,210"""


def worked(ledger, name, *request, engine=None):
    return [figure.value for figure in ledger.plan(*request, engine=engine).figures if figure.name == name]


@pytest.fixture
def under_version_1(monkeypatch):
    @contextmanager
    def released():
        with monkeypatch.context() as patch:
            patch.setattr(engines, "LATEST", engines.VERSION_1)
            yield

    return released


@pytest.fixture
def signed_on_c12(planned, examples, change):
    header, coal, _ = (examples / "plans" / "price_terms.csv").read_text("utf-8").splitlines()
    change(price_terms=f"{header},model\n{coal},c12")


@pytest.fixture
def march_2025(planned, change):
    """Parts of 800 for fuel and 100 for transport, at their base prices, with no wear and a kHR of 1.02."""

    def agree(valid_from, model=""):
        change(
            price_terms=f"{TERMS}COAL,{valid_from},{model},2025,0,0,cpi,2025-01-01,0,800,1000,0,0,100,50",
            fixed_prices="plant,year,fixed_price\nCOAL,2025,400",
            fuel_prices=FUEL + "COAL,2025-03,1000,,50,1.02",
        )

    return agree


@pytest.mark.parametrize(
    ("valid_from", "model", "variable_price", "contract_price"),
    [
        ("2025-02-01", "", 918, 1318),
        ("2025-01-31", "", 800, 1300),
        ("2025-01-31", "c12", 918, 1318),
        ("2025-02-01", "c45", 800, 1300),
    ],
)
def test_a_contracts_model_is_named_or_goes_by_its_date(
    march_2025, ledger, valid_from, model, variable_price, contract_price
):
    march_2025(valid_from, model)
    request = ("contract-price", "2025-03", "COAL")
    assert worked(ledger, "variable_price", *request) == [variable_price]
    assert worked(ledger, "contract_price", *request) == [contract_price]
    assert worked(ledger, "contract_price", *request, engine=1) == [1300]
    assert any("heat_rate_factor is not used" in notice for notice in ledger.plan(*request).notices) == (
        variable_price == 800
    )


def test_the_heat_rate_factor_leaves_secondary_fuel_alone(signed_on_c12, change, figures):
    # With wear of 1.002: 900 × 1.02 × 1.002 + 8.016 + 16.84362 + 55 × 1.02 × 1.002. The fixed parts are 578.05.
    change(fuel_prices=FUEL + "COAL,2021-03,1800000,12000,110000,1.02")
    assert figures("variable_price", "contract-price", "2021-03") == ["1000.90782"]
    assert figures("contract_price", "contract-price", "2021-03", "--plant", "COAL") == ["1578.95782"]


def test_c12_counts_all_principal_in_every_currency(signed_on_c12, change, figures):
    # 2 million USD at 1,000 đồng over the base rate and 2 million at 800; then 100 million yen at 4.5 under theirs.
    assert figures("exchange_difference", "exchange-difference", 2021) == ["3600000000"]
    change(loan_repayments=YEN)
    assert figures("exchange_difference", "exchange-difference", 2021) == ["3150000000"]


def test_c45_does_not_take_another_currency_for_dollars(planned, change):
    change(loan_repayments=YEN)
    assert "L3 names its own currency" in planned("plan", "exchange-difference", 2021, status=2).err
    both = "repayment,plant,date,repaid_usd,currency,exchange_rate\nL4,COAL,2021-09-01,5,JPY,205"
    assert "give either repaid_usd, or all of" in planned("import", planned.files(table=both), status=2).err


@pytest.mark.parametrize(("ratios", "x1"), [("", "0.11429"), ("fraction", "0.114"), ("exact", "0.114286")])
def test_x1_is_rounded_as_the_ratios_are_interpreted(planned, change, figures, ratios, x1):
    change(  # 80 GWh of 700
        parameters=FROM_2025 + (ratios and f"\nreading_ratios,,2021-01-01,{ratios}"),
        agreed_months="plant,month,agreed_kwh\nCOAL,2021-03,80000000",
        buyer_forecasts="""buyer,month,horizon,forecast_kwh
            PC1,2021-03,month_ahead,300000000
            PC2,2021-03,month_ahead,400000000""",
    )
    assert figures("x1", "x1", "2021-03") == [x1]


def test_can_has_one_decimal_from_2025(planned, examples, change, ledger):
    planned("import", examples / "capacity-price")
    change(parameters=FROM_2025)
    assert set(worked(ledger, "can", "can", "2021-03")) == {Decimal("117.7"), 157}
    assert set(worked(ledger, "can", "can", "2021-03", engine=1)) == {Decimal("117.741935"), Decimal("156.989247")}


@pytest.mark.parametrize(("month", "status"), [("2019-11", 2), ("2019-12", 0)])
def test_alpha_may_be_1_in_a_month_that_begins_after_the_amendment(planned, change, month, status):
    change(
        plants=f"plant,name,owner,technology,participation,contract,valid_from\nNEW,New,GEN1,coal,direct,single_buyer,{month}-20",
        parameters=PARAMETERS + "alpha,NEW,2019-01-01,1",
        monthly_plans="plant,month,expected_kwh,available_kwh\nNEW,2019-11,500,900\nNEW,2019-12,700,900",
    )
    planned("plan", "year", 2019, "--plant", "NEW", status=status)


@pytest.mark.parametrize(
    ("technology", "expected"), [("coal", [80, 60, 100, 80]), ("gas", [60, 60, 120, 80]), ("oil", [60, 60, 100, 100])]
)
def test_a_moved_repair_stays_within_its_term(planned, change, months, technology, expected):
    # March and May each lose a quarter of their hours, and offer 20 GWh of 80. June and July each gain 360 hours.
    change(
        parameters=FROM_2025,
        plants=f"plant,name,owner,technology,participation,contract\nCOAL,Coal,GEN1,{technology},direct,allocated",
        agreed_months="plant,month,agreed_kwh\n" + "\n".join(f"COAL,2021-0{n},80000000" for n in (3, 5, 6, 7)),
        revised_availability="""plant,month,revised_kwh,revised_hours
            COAL,2021-03,111600000,1116
            COAL,2021-05,111600000,1116
            COAL,2021-06,144000000,1440
            COAL,2021-07,184800000,1848""",
    )
    planned("plan", "propose", "repair-moved", "COAL", "2021-03", "--date", "2021-02-22")
    planned("plan", "approve", "QC-0001")
    assert months("COAL") == expected


def test_a_price_of_the_first_version_keeps_its_steps_and_its_notice_names_the_rule(
    march_2025, change, ledger, under_version_1
):
    def notices(engine=None):
        return [str(found.message) for found in stale_plans(ledger.context.facts(None, engine), Span.parse("2025-03"))]

    march_2025("2025-02-01")
    with under_version_1():
        ledger.record_plan("contract-price", "2025-03", "COAL")
    facts = ledger.context.facts(None)
    (recorded,) = (one for one in facts.records(ParameterSet) if one.name == "variable_price")
    assert how_planned(facts, recorded).value == 800
    assert notices(engine=1) == []
    (notice,) = notices()
    assert (
        "worked under engine version 1" in notice
        and "Circular 12/2025" in notice
        and "1300 would now be 1318" in notice
    )
    assert "its plan has changed" not in notice
    change(fuel_prices=FUEL + "COAL,2025-03,1100,,50,1.02")
    assert "its plan has changed, it was worked under engine version 1" in notices()[0]
    ledger.record_plan("contract-price", "2025-03", "COAL", reason="corrected")
    assert notices() == []
