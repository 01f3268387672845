"""Finding a table among titles, totals and other columns; ranges, wide series, bids and retractions."""

import pytest

from api.readers import read_rows
from domain.errors import Refusal
from domain.facts.bids import Bid
from tests.readers.saving import KNOWN, REGISTRY, as_csv, cells, facts, read, refusal

DAY = "2026-10-01"


def test_titles_blank_rows_totals_and_repeated_headers_are_not_data():
    batch = read(
        "BÁO CÁO SẢN LƯỢNG\n\nSTT;Chu kỳ;Ngày;SẢN LƯỢNG (MWh);Công tơ\n1;1;31/10/2026;1,5;001\n;;;;\n"
        "STT;Chu kỳ;Ngày;SẢN LƯỢNG (MWh);Công tơ\n2;2;31/10/2026;2;001\n;Tổng cộng;;3,5;\nNgười lập biểu\n"
    )
    assert cells(batch) == {("001", "2026-10-31", 1): (1_500_000, 0), ("001", "2026-10-31", 2): (2_000_000, 0)}
    assert batch.entries[0].source.rows == (4, 7)
    assert any("'STT' is not part of meter_readings" in notice for notice in batch.notices)
    assert any("row 8: skipped as a total" in notice for notice in batch.notices)


def test_names_that_look_like_totals_or_units_are_data():
    found = facts(read("participant,name,role\nD,Đông,buyer\nTotal,Tổng công ty Điện lực,buyer"))
    assert [fact.participant for fact in found] == ["D", "Total"]
    assert "not a number" in refusal(f"meter,date,interval,export_kwh\nTong 1,{DAY},1,x")


def test_the_table_that_explains_most_wins_whatever_the_file_is_called():
    assert facts(read(f"unit,date,period,reserve_mw,k\nU,{DAY},1,5,1", "prices.csv"))[0].KIND == "reserves"


def test_a_columns_own_name_wins_and_kwh_win_over_kvarh():
    batch = read(f"meter,date,day,interval,export_kwh,export_kvarh,import_kvarh\n001,{DAY},Thursday,1,5,6,7")
    assert cells(batch, "meter_readings") == {("001", DAY, 1): (5_000, 0)}
    assert len(batch.notices) == 3


def test_a_plants_bare_energy_is_taken_for_qc_only_when_the_file_says_so():
    content = f"Nhà máy,Ngày,Chu kỳ,Sản lượng\nSX,{DAY},1,5"
    assert "fit more than one table" in refusal(content)
    assert facts(read(content, "Sản lượng hợp đồng.csv"))[0].KIND == "contract_quantities"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (f"meter,date,interval,exprt_kwh\n1,{DAY},1,5", "no column export_kwh. Is 'exprt_kwh' meant to be export_kwh?"),
        (f"date,period,can,CAN\n{DAY},1,5,6", "more than one column stands for can"),
        (f"date,period,can\n{DAY},0,5", "between 1 and 48"),
        (f"date,period,can\n{DAY},1-48,5\n{DAY},7,6", "row 3: it and row 2 disagree about prices of can"),
        ("participant,name,role\nG,Name,generater", "Did you mean generator?"),
        ("participant,name,role\nG,,buyer", "row 2, column name: it is empty"),
        ("participant,name,role,tax_code\nG,N,buyer,100000001", "stripped the leading zero"),
        ("meter,subject,role\n1.23457E+11,SX,main", "a spreadsheet has shortened it"),
        ("unit,plant,installed_mw,ramp_up,ramp_down\nU,SX,-5,1,1", "column installed_mw: '-5' is refused"),
        ("name,valid_from,value\nvat_rate,2026-01-01,8", "0.08 is 8%"),
        ('participant,name,role\nA,B,buyer\nG,"open,buyer\nH,x,buyer', "row 3: a quotation mark is not closed"),
        ("date,period,retract\n2026-10-01,1,yes", "the table prices, but has no column can or smp"),
        ("colour,size\nred,5", "vwem template"),
    ],
)
def test_a_refusal_names_the_cause(content, cause):
    assert cause in refusal(content)


def test_ranges_and_equal_repeats():
    batch = read(f"date,period,can,smp\n{DAY},2-3,5,\n{DAY},3,5,1200.5")
    assert cells(batch) == {
        ("can", DAY, 2): (5_000_000,),
        ("can", DAY, 3): (5_000_000,),
        ("smp", DAY, 3): (1_200_500_000,),
    }


def test_wide_rows_join_export_and_import_and_leave_gaps_missing():
    batch = read(f"meter,date,series,1,2,3,Tổng\n001,{DAY},export_kwh,1,NaN,3,4\n001,{DAY},Nhận (MWh),0.5,0,0,0.5")
    assert cells(batch) == {("001", DAY, 1): (1_000, 500_000), ("001", DAY, 3): (3_000, 0)}
    assert any("period 2 has no value" in notice for notice in batch.notices)


def test_an_empty_wide_import_is_none_as_in_the_long_form():
    batch = read(f"meter,date,series,1,2,3,4\n001,{DAY},export_kwh,1,2,3,\n001,{DAY},import_kwh,,5,NaN,")
    assert cells(batch) == {("001", DAY, 1): (1_000, 0), ("001", DAY, 2): (2_000, 5_000)}


def test_a_dash_is_not_silently_a_price_of_zero():
    header = "event,kind,subject,start,price\n"
    for kind in ("test", "paid_start"):
        assert "row 2, column price: a dash could be" in refusal(f"{header}E,{kind},U,{DAY} 09:00,-")
    batch = read(f"{header}E,startup,U,{DAY} 09:00,-\nF,test,U,{DAY} 10:00,0")
    assert ([event.price for event in facts(batch)], batch.notices) == ([None, 0], [])


def test_a_dash_in_a_column_that_may_be_empty_is_zero_with_a_notice():
    batch = read("plant,month,expected_kwh,available_kwh\nSX,2026-10,-,-")
    assert [(plan.expected_kwh, plan.available_kwh) for plan in facts(batch)] == [(0, 0)]
    assert [notice for notice in batch.notices if "the dash under available_kwh was read as 0" in notice]


def test_one_wide_file_may_hold_several_tables():
    batch = read(f"unit,date,series,1,2\nU,{DAY},reserve_mw,5,6\nU,{DAY},scheduled_mw,70,80")
    assert cells(batch, "reserves") == {("U", DAY, 1): (5_000,), ("U", DAY, 2): (6_000,)}
    assert cells(batch, "price_schedule") == {("U", DAY, 1): (70_000,), ("U", DAY, 2): (80_000,)}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (f"date,series,0,1\n{DAY},can,5,6", "numbered from 1 to 48"),
        (f"date,series,1,2\n{DAY},cam,5,6", "'cam' is not a series"),
        (f"date,series,1,2\n{DAY},can,5,x", "row 2, column 2: 'x' is not a number"),
        (f"date,series,1\n{DAY},can,5\n{DAY},smp,5\n{DAY},can,6", "row 4: it and row 2 disagree"),
        (f"meter,date,series,1\n001,{DAY},import_kwh,5", "no row of the series export_kwh"),
        (as_csv([["meter", "date", *range(1, 49)], ["001", DAY, *range(48)]]), "give --series"),
        (f"unit,date,period,mw1,price1,mw2,price2\nU,{DAY},1,5,1,9,", "column price2: it is empty, but mw2 is given"),
        (f"unit,date,period,mw1,price1,mw3,price3\nU,{DAY},1,5,1,9,2", "the band before it is empty"),
        (f"unit,date,period,mw1,price1,mw11\nU,{DAY},1,5,1,9", "at most ten bands"),
        (f"unit,date,period,mw1,price1,pmin_mw\nU,{DAY},1,5,1,-0.001", "below zero"),
    ],
)
def test_wide_series_and_bids_are_refused_with_the_cause(content, cause):
    assert cause in refusal(content)


def test_bids_keep_their_bands_terms_and_submissions():
    first, later = facts(
        read(
            "unit,date,period,mw1,price1,mw2,price2,ramp_up,submitted\n"
            f"U,{DAY},1,5,1,9,2.5,3,\nU,{DAY},2,5,1,-,-,,\nU,{DAY},3,-,-,-,7,,\nU,{DAY},1,6,1,,,,{DAY} 09:00"
        )
    )
    assert first.cells() == {
        1: Bid((5_000, 9_000), (1_000_000, 2_500_000), ramp_up=3_000),
        2: Bid((5_000,), (1_000_000,)),
        3: Bid((0, 0), (0, 7_000_000)),
    }
    assert (later.key(), later.cells()) == (f"U|{DAY}|{DAY} 09:00:00", {1: Bid((6_000,), (1_000_000,))})


@pytest.mark.parametrize(
    ("content", "withdrawn"),
    [
        (f"meter,date,interval,export_kwh,retract\n001,{DAY},2-3,,yes", [("meter_readings", f"001|{DAY}", (2, 3))]),
        (f"meter,date,interval,retract\n001,{DAY},2,yes", [("meter_readings", f"001|{DAY}", (2,))]),
        (f"unit,time,mw,retract\nU,{DAY} 00:01,5,YES", [("dispatch_orders", f"U|{DAY}", (60,))]),
        (f"date,period,can,smp,retract\n{DAY},1,,9,yes", [("prices", f"smp|{DAY}", (1,))]),
        (f"date,period,can,retract\n{DAY},1,,yes", [("prices", f"can|{DAY}", (1,))]),
        (f"date,series,1,2,retract\n{DAY},can,,5,yes", [("prices", f"can|{DAY}", (2,))]),
        (f"unit,date,period,mw1,price1,default,retract\nU,{DAY},1,,,yes,yes", [("bids", f"U|{DAY}||default", (1,))]),
        ("name,valid_from,value,retract\nalpha,01/01/2026,,yes", [("parameters", "alpha||2026-01-01", ())]),
        ("event,retract\nE1,yes", [("events", "E1", ())]),
        ("event,note,retract\nE1,a mistake,yes", [("events", "E1", ())]),
    ],
)
def test_a_retraction_needs_only_its_key(content, withdrawn):
    assert [(fact.kind, fact.fact_key, fact.slots) for fact in facts(read(content))] == withdrawn


def test_rows_from_a_program():
    rows = [{"meter": "001", "date": DAY, "interval": 1, "export_kwh": "1.234", "import_kwh": None}]
    assert cells(read_rows(None, rows, KNOWN)) == cells(read_rows("meter_readings", rows, KNOWN))
    assert cells(read_rows(None, rows, KNOWN)) == {("001", DAY, 1): (1_234, 0)}
    with pytest.raises(Refusal, match="row 2, column export_kwh"):
        read_rows(None, [*rows, rows[0] | {"export_kwh": "x"}], KNOWN)
    with pytest.raises(Refusal, match="no column unit"):
        read_rows("reserves", rows, KNOWN)


def test_one_bad_row_records_nothing(vwem):
    folder = vwem.files(**REGISTRY, readings=f"meter,date,interval,export_kwh\n001,{DAY},1,five")
    assert "readings.csv, row 2, column export_kwh" in vwem("import", folder, status=2).err
    vwem("import", vwem.files(participants=REGISTRY["participants"]))
    assert vwem.position() == 2
