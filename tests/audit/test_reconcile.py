"""Their figures against ours. In each hour COAL meters 148,000 kWh at 800 đ, with 100,000 under contract at 1,000."""

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from tests.audit.ledgers import MARKET, MONTH, SCENARIOS

pytestmark = pytest.mark.usefixtures("imported")


def reconcile(vwem, *options, span=MONTH, status=1, **tables):
    return vwem("reconcile", span, vwem.files(**tables), "--json", *options, status=status)


def errors(output):
    return [found for found in output.json()["differences"] if not found["follows"]]


def ranked(output):
    return [(found["subject"], found["starts_at"], found["amount"]) for found in errors(output)]


def test_the_tables_that_settle_writes_agree(vwem):
    vwem("settle", "2026-09-14..2026-09-15", "--out", out := vwem.folder / "out")
    assert "All agree" in vwem("reconcile", "2026-09-14..2026-09-15", out).out
    assert vwem("reconcile", MONTH, MARKET / "expected" / "charges.csv", "--json").json()["compared"] == 13


def test_differences_are_ranked_by_money_and_traced_to_their_start(vwem):
    found = reconcile(
        vwem,
        plants="""
        plant,date,period,qmq,qc,qsmp,rsmp,rc
        COAL,2026-09-02,1,148000,100000,148000,118400001,20000000
        COAL,2026-09-02,2,148000,90000,148000,118400000,18000000
        COAL,2026-09-02,3,149000,100000,149000,119200000,20000000
        COAL,2026-09-02,4,148000,100000,148000,133200000,10000000
        COAL,2026-09-02,5-24,148000,100000,148000,118400000,20000000
        """,
        prices="date,period,smp\n2026-09-02,4,900",
        units="unit,date,period,scheduled_mw\nCOAL-U,2026-09-02,4,140",
    )
    assert ranked(found) == [
        ("", "smp", 100 * 210_000),
        ("COAL", "smp", 100 * 48_000),
        ("COAL", "qc", -2_000_000),
        ("COAL", "qmq", 800_000),
        ("COAL", "rsmp", 1),
        ("COAL-U", "scheduled_mw", 0),
    ]


def test_totals_by_day_and_for_the_span(vwem):
    days = f"plant,date,qmq\nCOAL,2026-09-01,{24 * 148_000}\nCOAL,2026-09-02,{24 * 148_000 + 10}\nTotal,,7104010"
    span = f"plant,rsmp\nCOAL,{48 * 118_400_000 - 7}\nTotal,{48 * 118_400_000 - 7}"
    found = reconcile(vwem, span="2026-09-01..2026-09-02", days=days, span_totals=span)
    assert ranked(found) == [("COAL", "qmq", 10 * 800), ("COAL", "rsmp", -7)]
    assert [difference["estimated"] for difference in errors(found)] == [True, False]
    assert found.json()["counts"] == {"agrees": 1, "differs": 4, "on_trust": 0, "not_understood": 0, "by_arithmetic": 0}


def test_a_total_is_checked(vwem):
    found = reconcile(vwem, plants="plant,date,period,rsmp\nCOAL,2026-09-02,1-2,118400000\nTotal,,,236800005")
    assert ranked(found) == [("", "rsmp", 5)]


@pytest.mark.parametrize(
    ("table", "numbers"),
    [
        ("a,b\n1,2", 2),
        ("plant,date,period,qmq,bonus\nCOAL,2026-09-02,1,148000,7", 1),
        ("plant,date,period,qmq\nCOAL,2026-09-02,1,148000\n\nPenalties,,,\nlate,5,6,7", 3),
    ],
)
def test_a_number_that_is_not_understood_is_counted_and_never_agrees(vwem, table, numbers):
    found = reconcile(vwem, theirs=table).json()
    assert (found["agrees"], found["counts"]["not_understood"], found["differences"]) == (False, numbers, [])


def test_a_tolerance_in_dong_does_not_hide_a_price(vwem):
    payments = "plant,date,period,rsmp\nCOAL,2026-09-02,1,118400005"
    reconcile(vwem, "--tolerance", 5, status=0, plants=payments)
    reconcile(vwem, "--tolerance", 4, plants=payments)
    reconcile(vwem, "--tolerance", 5, prices="date,period,smp\n2026-09-02,1,800.5")
    reconcile(vwem, "--tolerance-price", 0.5, status=0, prices="date,period,smp\n2026-09-02,1,800.5")


def test_charges_in_part(vwem):
    found = reconcile(vwem, charges="plant,line,amount\nCOAL,rsmp,85248000000\nCOAL,rc,14400000100\nCOAL,rcan,50")
    assert ranked(found) == [("COAL", "rc", 100), ("COAL", "rcan", 50)]
    assert "Their charges leave out" in found.err


def test_charges_by_day(vwem):
    day = 24 * (118_400_000 + 20_000_000)
    found = reconcile(vwem, charges=f"plant,date,amount\nCOAL,2026-09-01,{day}\nCOAL,2026-09-02,{day + 3}")
    assert [(found["day"], found["amount"]) for found in found.json()["differences"]] == [("2026-09-02", 3)]


def test_a_workbook_in_vietnamese_with_a_title_and_units(vwem):
    rows = [
        ["BẢNG KÊ THANH TOÁN"],
        ["Ngày", "Chu kỳ", "Sản lượng đo đếm (MWh)", "Tiền điện năng (Rsmp)", "Ghi chú"],
        ["02/09/2026", 1, 148, 118_400_000, ""],
        ["02/09/2026", 2, 148.5, 118_800_000, "=1+1"],
        ["Tổng cộng", "", 296.5, 237_200_000],
    ]
    with xlsxwriter.Workbook(theirs := vwem.folder / "bảng kê.xlsx", {"strings_to_formulas": False}) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
    found = vwem(
        "reconcile", MONTH, theirs, "--for", "COAL", "--json", "--out", out := vwem.folder / "x.xlsx", status=1
    )
    assert ranked(found) == [("", "qmq", 400_000)]
    listed = [
        [cell for cell in row if cell != ""]
        for row in CalamineWorkbook.from_path(out).get_sheet_by_index(1).to_python()
    ]
    assert ["Sản lượng đo đếm (qmq)", 148_500, 148_000, 500, 400_000] in [row[3:8] for row in listed]


@pytest.mark.parametrize("party", ["GAS", "SOLAR", "PC", "FACTORY"])
def test_a_party_s_own_statement_agrees(vwem, party):
    vwem("statement", "2026-09-15", "--for", party, "--out", statement := vwem.folder / "statement.xlsx")
    assert vwem("reconcile", "2026-09-15", statement, "--for", party, "--json").json()["compared"] > 100


def test_a_statement_from_before_a_correction_differs_in_the_corrected_hour(vwem):
    vwem("statement", "2026-09-15", "--for", "COAL", "--out", statement := vwem.folder / "statement.xlsx")
    vwem("import", MARKET / "correction", "--reason", "meter test")
    found = vwem("reconcile", "2026-09-15", statement, "--for", "COAL", "--json", status=1).json()["differences"]
    assert {difference["period"] for difference in found} == {None, 1}
    assert {"theirs": 118_400_000, "ours": 182_400_000} in [difference["figures"].get("rsmp") for difference in found]


def test_semicolons_and_decimal_commas(vwem):
    found = reconcile(vwem, prices="date;period;k;cfmp\n02/09/2026;1;1,05;840\n02/09/2026;2;1,06;848")
    assert found.json()["differences"][0]["figures"]["k"] == {"theirs": "1.06", "ours": "1.05"}


def test_a_row_that_we_do_not_have_is_a_difference(vwem):
    found = reconcile(vwem, plants="plant,date,period,rsmp\nCOALL,2026-09-02,1,9\nCOAL,2026-09-02,25,8")
    assert ranked(found) == [("COALL", "rsmp", 9), ("COAL", "rsmp", 8)]


def test_a_party_learns_nothing_of_another_s_figures(vwem):
    rows = "plant,date,period,qmq\nCOAL,2026-09-02,1,1\nGAS,2026-09-02,1,50000"
    charges = "seller,buyer,plant,line,amount\nGEN,SB,COAL,rsmp,1"
    found = reconcile(vwem, "--for", "GAS-CO", status=0, plants=rows, charges=charges)
    assert found.json()["compared"] == 1


def test_qdd_needs_no_prices(new_vwem):
    vwem, case = new_vwem(), SCENARIOS / "one-plant-day" / "input"
    vwem(
        "import",
        *(
            case / f"{name}.csv"
            for name in ("participants", "plants", "units", "meters", "parameters", "dispatch_orders")
        ),
    )
    # Ordered from 200 to 250 MW at 04:10, at 5 MW a minute.
    found = reconcile(vwem, span="2019-06-03", dispatch="unit,period,qdd\nS1,1,200000\nS1,5,250000")
    assert [found["figures"] for found in found.json()["differences"]] == [
        {"qdd": {"theirs": 250_000, "ours": 237_500}}
    ]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("a,b\nc,d", "No figures were found"),
        ("plant,date,period,qmq\nCOAL,2026-09-02,1,many", "row 2, column qmq"),
        ("plant,date,period,qmq\nCOAL,2026-08-02,1,5", "outside 2026-09"),
        ("plant,date,period,qmq\nCOAL,2026-09-02,1,", "None of their figures"),
        ("plant,period,qmq\nCOAL,1,5", "needs its date"),
        ("plant,date,period,qmq,Qmq\nCOAL,2026-09-02,1,5,5", "more than one column"),
        ("plant,date,period,qmq (MW)\nCOAL,2026-09-02,1,5", "this column is in kWh"),
        ("plant,line,amount\nCOAL,tips,5", "not a line"),
    ],
)
def test_a_file_that_cannot_be_compared_never_agrees(vwem, table, cause):
    assert cause in reconcile(vwem, status=2, theirs=table).err
