"""A generator's statements, read back against figures worked by hand in the scenarios."""

from decimal import Decimal

import openpyxl
import pytest

from tests.documents.reading import beside, scenario, sheets, statement, text
from tests.documents.sunny import record, sunny


@pytest.fixture(scope="module")
def one_day(new_vwem):
    return scenario(new_vwem(), "one-plant-day")


@pytest.fixture(scope="module")
def daily(one_day):
    return sheets(statement(one_day, "2019-06-03", "COAL"))


def period(rows, number):
    return next(row[1:] for row in rows if row[0] == number)


def test_the_daily_summary_follows_appendix_3(daily):
    amounts = [(row[0], row[-1]) for row in daily["Summary"] if isinstance(row[-1], int)]
    assert amounts == [
        ("I", 4_600_328_000),
        *(("1", 4_424_960_000), ("2", 81_000_000), ("3", 97_950_000), ("4", -3_582_000)),
        *(
            ("II", 443_715_000),
            ("III", 0),
            ("IV", 162_000_000),
        ),
        ("Total (= I + II + III + IV)", 5_206_043_000),
        ("Energy outside the market", 162_000_000),
        ("Contract difference", 984_000_000),
        ("Total, with payments under contracts", 6_190_043_000),
    ]


def test_each_daily_table_shows_quantity_price_and_amount(daily):
    assert period(daily["Table 2"], 8) == [Decimal("229.35"), 1300, 298_155_000]
    assert period(daily["Table 3"], 8) == [27, 1500, 40_500_000]  # 0.9 × (290 − 260) MW
    assert period(daily["Table 4"], 5) == [Decimal("33.75"), 1200, 40_500_000]
    assert period(daily["Table 5"], 2) == [Decimal("185.4"), 100, 18_540_000]
    assert period(daily["Table 6"], 3) == [18, 1, 18_000]
    assert period(daily["Table 6"], 4) == [-18, 200, -3_600_000]  # pb_max 1,200 less SMP 1,000
    assert daily["Table 7"][-1] == ["Total", 0, 0]


def test_the_pdf_has_the_same_figures_in_vietnamese_and_says_where_they_come_from(one_day):
    said, head = (
        text(statement(one_day, "2019-06-03", "COAL", ending="pdf", lang="vi")),
        one_day("head", "--json").json(),
    )
    for expected in ("BẢNG KÊ THANH TOÁN NGÀY", "03/06/2019", "5.206.043.000", "229,350 1.300 298.155.000"):
        assert expected in said
    for expected in (
        f"Vị trí sổ cái {head['position']}",
        head["hash"],
        "vwem-2019",
        "Dự thảo",
        "Phiên bản tính toán 2",
    ):
        assert expected in said


def test_before_2019_the_forms_are_those_of_decision_23(vwem):
    book = sheets(statement(scenario(vwem, "capacity-and-reserve-2012"), "2015-06-01", "GEN"))
    assert ["After Decision 23 of 2012, Appendix 7"] in book["CHEAP"]
    assert beside(book["CHEAP"], "Spinning reserve") == [24 * 6_000_000]
    assert period(book["DEAR Table 5"], 2) == [Decimal("160.3"), 100, 16_030_000]
    assert period(book["CHEAP Table 6"], 1) == [20, 900, 600, 300, 6_000_000]
    assert period(book["DEAR Table 6"], 3) == [10, 900, 1100, 0, 0]


def test_a_month_before_2019_has_spinning_reserve_as_table_4(vwem):
    record(sunny(vwem), parameters=["name,subject,valid_from,value", "rulebook,,2026-01-01,vcgm-2012"])
    book = sheets(statement(vwem, "2026-09", "SUN"))
    assert ["After Decision 23 of 2012, Appendix 8"] in book["Summary"]
    assert book["Table 4"][0] == ["Table 4. Spinning reserve in the month"]
    assert beside(book["Table 2"], "Total")[0] == 72_000_000


def test_the_monthly_form_has_each_day_and_the_amounts_of_the_whole_month(vwem):
    record(
        sunny(vwem),
        monthly_registers=["plant,month,kwh", "SUN,2026-09,72010"],
        other_charges=["charge,plant,month,kind,amount", "F1,SUN,2026-09,forest fee,500000"],
        events=["event,kind,subject,start,end", "E1,islanded,SUN,2026-09-05 10:00,2026-09-05 11:30"],
    )
    book = sheets(statement(vwem, "2026-09", "SUN"))
    assert period(book["Table 2"], 5) == [2_200_000, 0, 0, 0, 2_200_000]
    assert book["Table 5"][-3:-1] == [[5, number, Decimal("0.1")] for number in (11, 12)]
    assert beside(book["Summary"], "Other payments") == [180_000 + 10 * 900 + 500_000]
    assert beside(book["Summary"], "Total (") == [71_800_000 + 689_000]
    assert ["SUN", "05-09-2026", "10:00", "05-09-2026", "11:30", "E1; Confirmed"] in book["SUN Events"]
    part = text(statement(vwem, "2026-09-01..2026-09-03", "SUN"))
    assert "Total (= I + II + III + IV) 7200000" in part and "only for a whole month are left out" in part


def test_a_period_that_rests_on_an_estimate_is_marked(vwem):
    record(
        sunny(vwem),
        "--reason",
        "Lost",
        meter_readings=["meter,date,interval,export_kwh,retract", "M,2026-09-20,5,50,yes"],
    )
    vwem("estimate", "2026-09-20")
    path = statement(vwem, "2026-09-20", "SUN")
    assert [row[0] for row in sheets(path)["Table 2"] if row[-1] == "estimate"] == [3]
    assert openpyxl.load_workbook(path)["Table 2"]["A5"].fill.fgColor.rgb == "FFFFF2CC"
    assert period(sheets(statement(vwem, "2026-09", "SB"))["Table 2"], 20)[-1] == "3"
    assert "ước tính: SUN, ngày 20/09/2026 [3]" in text(statement(vwem, "2026-09", "SUN", ending="pdf", lang="vi"))


def test_the_confirmed_events_need_no_readings_and_hold_only_what_counts(one_day):
    record(
        one_day,
        events=[
            "event,kind,subject,start,end,status",
            "ONLY-SAID,startup,S1,2019-06-10 01:00,2019-06-10 03:00,declared",
            "SEEN,frequency_control,COAL,2019-06-11 01:00,,determined",
            "EARLIER,test,S1,2019-05-31 20:00,2019-06-01 00:00,confirmed",
        ],
        outages=[
            "unit,time,status,planned_start,planned_end",
            *("S1,2019-06-05 08:00,tripped,,", "S1,2019-06-06 08:00,start_succeeded,,"),
            *("S1,2019-06-12 08:00,tripped,,", "S1,2019-06-16 09:00,start_succeeded,,"),
            "S1,2019-06-20 00:00,repair_started,2019-06-20 00:00,2019-06-22 00:00",
            "S1,2019-06-23 00:00,start_succeeded,,",
        ],
    )
    rows = sheets(statement(one_day, "2019-06", "GEN", "--form", "events"))["COAL Events"]
    listed = []
    for row in rows:
        if row[0].startswith("Table"):
            table = int(row[0].split()[1].rstrip("."))
        elif row[0] in ("S1", "COAL"):
            listed.append((table, " ".join(row[1:])))
    assert listed == [
        (3, "03-06-2019 12:15 03-06-2019 13:00 T1; Confirmed"),
        (9, "12-06-2019 08:00 16-06-2019 09:00"),
        (10, "20-06-2019 00:00 22-06-2019 00:00 20-06-2019 00:00 23-06-2019 00:00"),
        (14, "11-06-2019 01:00 SEEN; Determined by the operator; Still running"),
    ]
    assert table == 16


@pytest.mark.parametrize(
    ("span", "party", "name", "options", "why"),
    [
        ("2019-06-03", "COAL", "a.docx", (), "must end in .xlsx or .pdf"),
        ("2019-06-03", "COAL", "a.xml", (), "must end in .xlsx or .pdf"),
        ("2019-06-03", "COAK", "a.pdf", (), "Did you mean 'COAL'"),
        ("2019-06-04", "COAL", "a.pdf", (), "facts are missing"),
        ("2019-01..2020-06", "COAL", "a.pdf", (), "at most 366 days"),
        ("2019-06", "EVN", "a.pdf", ("--form", "events"), "confirmed for a plant"),
    ],
)
def test_a_refusal_says_why_and_writes_nothing(one_day, span, party, name, options, why):
    folder = one_day.files()
    assert why in one_day("statement", span, "--for", party, "--out", folder / name, *options, status=2).err
    assert not any(folder.iterdir())
