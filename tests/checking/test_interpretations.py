"""An operator that times orders to the minute and rounds halves to even, for a unit that ramps 60 MW in a minute.

Ordered from 100 to 160 MW at 02:10:30, it is half way at 02:11:00, so period 3 has 100,000 + 49 × 1,000 kWh. Timed at
02:10:00 it has 500 kWh more. The meter reads 149,000.5 kWh, which is 149,001, or 149,000 to the even neighbour.
"""

import pytest

from projections.reconcile import interpreting

MONTH = "2019-06"
DAYS = [f"{MONTH}-{day:02}" for day in range(1, 31)]
BOTH = {"reading_halves": "even", "reading_ramp": "minute"}


def daily(header, *rows, days=DAYS):
    return "\n".join([header, *(row.format(day=day) for day in days for row in rows)])


@pytest.fixture(scope="module")
def plant(new_vwem):
    vwem = new_vwem()
    readings = ("1-4,50000", "5,74500", "6,74500.5", "7-8,80000", "9-48,50000")
    files = vwem.files(
        participants="participant,name,role\nGEN,Gen,generator\nEVN,Buyer,single_buyer",
        plants="plant,name,owner,technology,participation,contract\nP,Plant,GEN,coal,direct,single_buyer",
        units="unit,plant,installed_mw,ramp_up,ramp_down\nU,P,300,60,60",
        meters="meter,subject,role\nM,P,main",
        parameters="name,subject,valid_from,value\nperiod_minutes,,2019-01-01,60\nprice_cap,,2019-01-01,1300\n"
        "contract_price,P,2019-01-01,1400",
        readings=daily("meter,date,interval,export_kwh", *(f"M,{{day}},{each}" for each in readings)),
        orders=daily("unit,time,mw", "U,{day} 00:00:00,100", "U,{day} 02:10:30,160", "U,{day} 04:00:00,100"),
        bids=daily("unit,date,period,mw1,price1", "U,{day},1-24,300,1"),
        schedule=daily("unit,date,period,scheduled_mw", "U,{day},1-24,300"),
        prices=daily("date,period,smp,can,pb_min,pb_max", "{day},1-24,1000,100,1,1000"),
        qc=daily("subject,date,period,contract_kwh", "P,{day},1-24,0"),
    )
    vwem("import", files)
    return vwem


def explanations(plant, table, span=MONTH):
    found = plant("reconcile", span, plant.files(theirs=table), "--json", status=1).json()
    return [(each["set"], each["rows_left"]) for each in found["readings"]]


def test_two_that_only_together_explain_a_month_are_found_within_the_effort(plant, monkeypatch):
    days_worked = []
    plain = interpreting.reconcile

    def counted(facts, head, span, theirs, *rest):
        days_worked.extend({row.day for row in theirs})
        return plain(facts, head, span, theirs, *rest)

    monkeypatch.setattr(interpreting, "reconcile", counted)
    before = plant("head", "--json").json()
    assert explanations(plant, daily("unit,date,period,qmq,qdd", "U,{day},3,149000,149500")) == [(BOTH, 0)]
    assert len(days_worked) <= 3 * len(DAYS) and plant("head", "--json").json() == before


def test_the_best_comes_first_and_a_real_error_is_left(plant):
    rows = ("U,{day},3,149000,", "U,{day},3,,149500", "U,{day},3,,149500", "U,{day},1,7,")
    found = explanations(plant, daily("unit,date,period,qmq,qdd", *rows, days=DAYS[:1]), DAYS[0])
    assert found == [(BOTH, 1), ({"reading_ramp": "minute"}, 2), ({"reading_halves": "even"}, 3)]


def test_one_that_mends_a_day_and_spoils_the_rest_is_not_offered(plant):
    table = daily("unit,date,period,qdd", "U,{day},3,149000", days=DAYS[1:5]) + f"\nU,{DAYS[0]},3,149500"
    assert explanations(plant, table, f"{DAYS[0]}..{DAYS[4]}") == []


def test_a_statement_by_day_with_its_totals_is_explained(plant):
    span = f"{DAYS[0]}..{DAYS[3]}"
    position = plant("head", "--json").json()["position"]
    plant("import", plant.files(even="name,subject,valid_from,value\nreading_halves,,2019-06-01,even"))
    plant("statement", span, "--for", "P", "--out", theirs := plant.folder / "month.xlsx")
    plant("import", plant.files(no="name,subject,valid_from,retract\nreading_halves,,2019-06-01,yes"), "--reason", "A")
    found = plant("reconcile", span, theirs, "--as-of", position, "--json", status=1).json()
    assert found["readings"] == [{"set": {"reading_halves": "even"}, "rows_left": 0}]


def test_the_parameter_row_is_offered(plant):
    theirs = plant.files(theirs="unit,period,qdd\nU,3,149500")
    assert f"reading_ramp,,{DAYS[0]},minute" in plant("reconcile", DAYS[0], theirs, status=1).out


def test_each_alternative_has_its_worth(plant):
    """One kWh less is 1,000 đ of energy. Under this rulebook capacity is paid on the meter too, at 100 đ."""
    worth = plant("readings", DAYS[0], "--json").json()
    assert len(worth) == 12
    assert [(each["name"], each["amount"]) for each in worth if each["moved"]] == [("reading_halves", -1_100)]
