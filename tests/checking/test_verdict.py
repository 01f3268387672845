"""A plant's daily statement against ledgers that hold less and less. The scenario's note works its figures by hand."""

import pytest

from ledger import Ledger
from projections.reconcile import Tally
from tests.checking.sheets import add, checked, copied, numbers, row_of, saved, written
from tests.documents.reading import SCENARIOS

DAY = "2019-06-03"
INPUT = SCENARIOS / "one-plant-day" / "input"
OFFICIAL = ("Summary", *(f"Table {number}" for number in range(2, 8)))
REGISTER = ("participants", "plants", "units", "meters", "parameters", "events")
RSMP, RCAN = 4_424_960_000, 443_715_000


@pytest.fixture(scope="module")
def holding(new_vwem):
    """Makes a ledger that holds only some of the scenario's tables."""
    opened = []

    def make(*tables):
        vwem = new_vwem()
        if tables:
            vwem("import", *(INPUT / f"{table}.csv" for table in tables))
        opened.append(Ledger(vwem.location, create=True))
        return opened[-1]

    yield make
    for ledger in opened:
        ledger.close()


@pytest.fixture(scope="module")
def whole(holding):
    return holding(*(path.stem for path in INPUT.iterdir()))


@pytest.fixture(scope="module")
def empty(holding):
    return holding()


@pytest.fixture(scope="module")
def ours(whole):
    return written(whole, DAY, "COAL")


@pytest.fixture
def theirs(ours):
    return copied(ours, *OFFICIAL)


def figures_in(sheets):
    """Its numbers, less the 24 periods down each table."""
    return len(numbers(sheets)) - 24 * (len(sheets) - 1)


def errors(found):
    return [(each.period, each.starts_at, each.at_stake) for each in found.errors]


def test_with_everything_every_number_is_compared(whole, theirs):
    found = checked(whole, DAY, theirs)
    assert found.agrees and found.compared == found.tally.agrees == figures_in(theirs) > 24 * 10
    assert (found.further_files, found.missing, found.party) == ([], [], "COAL")


def test_three_errors_are_three_differences_each_with_its_worth_article_and_working(whole, theirs):
    row_of(theirs["Table 2"], 8)[1] += 1  # a MWh too many, carried through to the summary
    for rows, label in ((theirs["Table 2"], 8), (theirs["Table 2"], "Total")):
        add(rows, label, 1_300_000)
    row_of(theirs["Table 2"], "Total")[1] += 1
    for label in ("Energy at the market price", "Market energy (", "Total ("):
        add(theirs["Summary"], label, 1_300_000)
    row_of(theirs["Table 4"], 5)[1:4] = "", "", ""  # a payment left out
    add(theirs["Table 5"], "Total", 700)
    found = checked(whole, DAY, theirs)
    assert errors(found) == [(5, "qcon", -40_500_000), (8, "qsmp", 1_300_000), (None, "rcan", 700)]
    assert found.at_stake == -40_500_000 + 1_300_000 + 700
    assert len(found.mismatches) == 3 + 4
    assert str(found.errors[1].article).startswith("Circular 45/2018, Art. 86")
    assert str(found.errors[1].figures[1].working) == "R(Qsmp × SMP) = R(229350 × 1300)"


def test_with_an_empty_ledger_its_own_arithmetic_is_checked(empty, theirs):
    found = checked(empty, DAY, theirs, "COAL")
    assert found.agrees and found.tally.agrees == found.tally.by_arithmetic > 24 * 3
    assert found.tally.agrees + found.tally.on_trust == figures_in(theirs)
    assert found.further_files[0] == ("meter_readings", RSMP + RCAN + 162_000_000)
    add(theirs["Table 2"], 8, 9)
    assert errors(checked(empty, DAY, theirs)) == [(8, "rsmp", 9)]


def test_quantities_must_add_up_to_the_meter(empty, theirs):
    row_of(theirs["Table 2"], 8)[1] += 1
    add(theirs["Table 2"], 8, 1_300_000)
    del theirs["Table 2"][-1]
    assert errors(checked(empty, DAY, copied(theirs, *OFFICIAL[1:]))) == [(8, "qsmp", 1_300_000)]


def test_each_further_file_checks_more(holding, theirs):
    tables = [*REGISTER]
    against_the_ledger, advice = [], []
    for table in ("meter_readings", "prices", "dispatch_orders"):
        tables.append(table)
        found = checked(holding(*tables), DAY, theirs)
        assert found.agrees and found.missing
        against_the_ledger.append(found.tally.agrees - found.tally.by_arithmetic)
        advice.append(found.further_files[0].table)
    assert against_the_ledger[0] == 24  # the MW of Table 5
    assert against_the_ledger[1] >= 24 * 4  # and SMP, CAN and Rcan
    assert against_the_ledger[2] == against_the_ledger[1] + 24 + 1  # and Qdu, with its total
    assert advice == ["prices", "contract_quantities", "contract_quantities"]


def test_a_meter_file_finds_what_adds_up_and_is_still_wrong(holding, empty, theirs):
    theirs = copied(theirs, "Table 5")
    del theirs["Table 5"][-1]
    row_of(theirs["Table 5"], 2)[1:4] = 180.0, 100.0, 18_000_000.0  # for 185.4 MW
    assert checked(empty, DAY, theirs).agrees
    assert errors(checked(holding(*REGISTER, "meter_readings"), DAY, theirs, "COAL")) == [(2, "capacity_mw", -540_000)]


def test_prices_from_a_statement_are_taken_on_trust_and_never_agree(vwem, ours):
    vwem("import", *(INPUT / f"{table}.csv" for table in (*REGISTER, "meter_readings")))
    vwem("import", saved(vwem, ours))
    for sheets in (copied(ours, "Table 5"), copied(ours, "Summary", "Table 5")):
        found = vwem("reconcile", DAY, saved(vwem, sheets), "--json").json()
        assert found["counts"]["on_trust"] >= 24 and found["further_files"][0]["table"] == "prices"
    only_capacity = vwem("reconcile", DAY, saved(vwem, copied(ours, "Table 5")), "--json").json()
    assert (only_capacity["compared"], only_capacity["counts"]["on_trust"]) == (24 * 2 + 1, 24)


def test_a_check_that_compared_nothing_does_not_agree(vwem):
    found = vwem("reconcile", DAY, vwem.files(theirs="period,qmq\n1,5\n2,6"), status=1)
    assert "nothing could be compared" in found.out


@pytest.mark.parametrize(
    ("change", "count"),
    [
        (lambda sheets: sheets.update(Fines=[["Table 12. Fines"], ["Period", "Fine"], [1, 500], [2, 600]]), 4),
        (lambda sheets: row_of(sheets["Table 2"], 8).append(17), 1),
        (lambda sheets: sheets["Table 2"].append(["Bonus", 1_000]), 1),
        (lambda sheets: row_of(sheets["Table 2"], "Total").__setitem__(2, 1_000), 1),
        (lambda sheets: row_of(sheets["Table 2"], 8).__setitem__(2, "#REF!"), 1),
        (lambda sheets: sheets["Table 2"][1].__setitem__(2, "Market energy price (USD/MWh)"), 24),
        (lambda sheets: sheets["Table 4"][2].__setitem__(1, "S9"), None),
    ],
)
def test_whatever_is_not_understood_is_counted_and_spoils_the_verdict(whole, theirs, change, count):
    change(theirs)
    found = checked(whole, DAY, theirs)
    assert not found.agrees and found.not_understood and not found.mismatches
    assert found.tally.not_understood == count or count is None


def test_tables_may_share_a_sheet_and_state_their_own_units(whole, theirs):
    table = theirs["Table 2"]
    table[1][1:] = "ENERGY, kWh", "market energy price (VND/MWh)", "Amount (thousand VND)"
    for row in table[2:]:
        row[1:] = round(row[1] * 1000, 0), row[2] and row[2] * 1000, row[3] / 1000
    stacked = {"All": [row for rows in theirs.values() for row in rows]}
    assert checked(whole, DAY, stacked).tally.agrees == figures_in(theirs)


def test_a_statement_for_another_day_is_refused_and_anothers_is_not_understood(vwem, ours):
    path = saved(vwem, ours)
    assert f"statement for {DAY}" in vwem("reconcile", "2019-06-04", path, status=2).err
    vwem("import", INPUT, vwem.files(others="participant,name,role\nRIVAL,Rival,generator"))
    found = vwem("reconcile", DAY, path, "--for", "RIVAL", "--json", status=1).json()
    assert found["counts"]["differs"] == 0 < found["counts"]["not_understood"]


def half_hours(power, price, with_energy=True):
    """100 MW at 50 đ/kWh for half an hour earns 2,500,000 đ."""
    opening = [["3. Ngày giao dịch: 04/02/2026"]]
    energy = [
        ["BẢNG 2. BẢNG KÊ KHOẢN THANH TOÁN TÍNH THEO GIÁ ĐIỆN NĂNG THỊ TRƯỜNG"],
        ["Chu kỳ giao dịch (giờ)", "Sản lượng (MWh)", "Giá điện năng thị trường (VNĐ/kWh)", "Thành tiền (VNĐ)"],
        *([period, 50, 1000, 50_000_000] for period in range(1, 49)),
    ]
    capacity = [
        ["BẢNG 5. BẢNG KÊ KHOẢN THANH TOÁN CÔNG SUẤT THỊ TRƯỜNG"],
        [
            "Chu kỳ giao dịch (giờ)",
            "Lượng công suất thanh toán (MW)",
            "Giá công suất thị trường (VNĐ/kW)",
            "Thành tiền VNĐ",
        ],
        *([period, power, price, 2_500_000] for period in range(1, 49)),
    ]
    return {"Bảng kê": [*opening, *(energy if with_energy else []), *capacity]}


@pytest.mark.parametrize(("power", "price"), [(100, 50), (50, 50), (100, 25)])
def test_table_5_may_be_written_in_three_ways(vwem, ledger, power, price):
    sheets = half_hours(power, price)
    assert checked(ledger, "2026-02-04", sheets).tally == Tally(48 * 2, 0, 48 * 4, 0, by_arithmetic=48 * 2)
    vwem("import", saved(vwem, sheets))
    assert "nothing" in vwem("import", vwem.files(can="date,period,can\n2026-02-04,1-48,50")).out.lower()


def test_can_is_not_recorded_when_nothing_shows_which_way(vwem):
    assert "CAN is not known" in vwem("import", saved(vwem, half_hours(50, 50, with_energy=False)), status=2).err
