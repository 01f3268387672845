"""LibreOffice works every formula of the working papers afresh, and must reach the ledger's đồng."""

import io
import re
import subprocess
import zipfile
from collections import Counter

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from api.writers.working_papers.workbook import working_papers
from domain.market_time import Span
from ledger import Ledger
from ledger.auditing import papers as auditing
from projections.papers.sample import by_monetary_unit
from run import soffice
from tests.engine.small_plants import two_buyers
from tests.small_markets import ONE_PLANT_DAY, daily, wind_farm

DAY = "2019-06-03"
MONTH = "2025-02"


def sheets(path):
    book = CalamineWorkbook.from_path(str(path))
    return {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}


def lines(front):
    """What the workbook makes of each line, by its parties and name."""
    return {(row[0], found[1]): row[4] for row in front if (found := re.search(r"\((\w+)\)$", str(row[1])))}


def without_results(content, edit=lambda name, text: text):
    """The results that a workbook was saved with are removed, so that none can be mistaken for LibreOffice's."""
    written = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(written, "w") as target:
        for name in source.namelist():
            target.writestr(name, edit(name, re.sub(r"</f><v>[^<]*</v>", "</f>", source.read(name).decode())))
    return written.getvalue()


def parties(settlement):
    """The two plants with the most kinds of line, a buyer and a customer."""
    kinds = Counter(plant for plant, _ in {(a.plant, line) for a, own in settlement.charges.items() for line in own})
    plants = sorted(settlement.days[0].generated, key=lambda plant: -kinds[plant])
    customers = sorted({name for name, _ in settlement.days[0].time_of_use})
    return [*plants[:2], *settlement.days[0].buyer_ids[:1], *customers[:1]]


def month_with_shares(vwem):
    """Hourly, with a wind farm that sells to two buyers and has a register and a tax, and one that is allocated."""
    tables = two_buyers(MONTH, also=[("alpha", "V", 0.7), ("contract_price", "V", 1433.33)])
    tables["plants"] += "\nV,Allocated,GEN,wind,direct,allocated"
    tables["meters"] += "\nM-V,V,main,1"
    tables["parameters"] = tables["parameters"].replace("2012-01-01,30", "2012-01-01,60")
    tables |= {name: tables[name].replace("1-48", "1-24") for name in ("load_forecasts", "prices")}
    tables["allocated"] = daily("meter,date,interval,export_kwh", MONTH, "M-V,{day},1-48,33333")
    tables["registers"] = f"plant,month,kwh\nW,{MONTH},672000123.5"
    tables["taxes"] = f"charge,plant,month,kind,amount\nT,W,{MONTH},tax,1001"
    vwem("import", vwem.files(**tables))
    return Ledger(vwem.location)


def dearer_capacity(name, text):
    """CAN, in the market's first period, goes from 100 to 110."""
    return re.sub(r'(<c r="F7"[^>]*><v>)100<', r"\g<1>110<", text) if name.endswith("sheet4.xml") else text


@pytest.fixture(scope="module")
def recalculated(drawn, new_vwem, tmp_path_factory):
    assert soffice(), "Install LibreOffice Calc, and put soffice on the PATH"
    folder = tmp_path_factory.mktemp("papers")
    made = {}

    def write(ledger, span, party):
        name = f"{len(made)}.xlsx"
        made[name] = auditing.working_papers(ledger.context, span, party)
        content = working_papers(made[name], ledger.head(), 2, "vi" if len(made) % 2 else "en")
        (folder / name).write_bytes(without_results(content))

    for seed, days in ((4, 1), (5, 2)):  # a day of 2019, and 2025 into 2026
        ledger, span = drawn(seed, edges=True)
        span = Span(span.first, list(span)[days - 1])
        for party in parties(ledger.settle(span)):
            write(ledger, span, party)
    with month_with_shares(new_vwem()) as ledger:
        for party in ("W", "B"):
            write(ledger, Span.parse(MONTH), party)
    vwem = new_vwem()
    vwem("import", ONE_PLANT_DAY)
    vwem("--lang", "en", "papers", DAY, "--for", "COAL", "--out", saved := vwem.folder / "papers.xlsx")
    (folder / "plain.xlsx").write_bytes(without_results(saved.read_bytes()))
    (folder / "changed.xlsx").write_bytes(without_results(saved.read_bytes(), dearer_capacity))
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [soffice(), profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
    subprocess.run([*command, *folder.glob("*.xlsx")], check=True, capture_output=True, timeout=600)
    return made, {path.name: sheets(path) for path in (folder / "out").iterdir()}, sheets(saved)


def test_no_dong_differs_under_any_rulebook_from_2019(recalculated):
    made, books, _ = recalculated
    seen = set()
    for name, papers in made.items():
        front = next(iter(books[name].values()))
        assert (front[2][1], papers.differences()) == (0, 0), (name, papers.party.name)
        own = {
            (f"{seller} → {buyer}{plant and ', '}{plant}", line): amount
            for (seller, buyer, plant), amounts in papers.settlement.charges.items()
            for line, amount in amounts.items()
            if papers.party.name == buyer or (papers.party.name == plant and not (line == "rc" and seller == "EVN"))
        }
        assert {key: amount for key, amount in lines(front).items() if amount} == own, (name, papers.party.name)
        seen |= {*papers.settlement.rulebooks, *(line for _, line in own)}
    assert {"vwem-2019", "vwem-2025", "vwem-2026", "rbp", "rcon", "rdu", "rc", "rout", "spot", "uplift", "cdn"} <= seen
    assert {"register_difference", "other"} <= seen


def test_the_results_that_it_is_saved_with_are_its_formulas(recalculated):
    _, books, saved = recalculated
    for name, rows in saved.items():
        numbers, worked = (
            [round(cell, 6) for row in own for cell in row if isinstance(cell, int | float)]
            for own in (rows, books["plain.xlsx"][name])
        )
        assert numbers == worked, name


def test_a_changed_input_moves_the_lines_and_is_shown_as_a_difference(recalculated):
    _, books, _ = recalculated
    before, after = (books[name]["Summary"] for name in ("plain.xlsx", "changed.xlsx"))
    moved = {line: amount - lines(before)[parties, line] for (parties, line), amount in lines(after).items()}
    # The plant metered 180,000 kWh, with 150,000 under contract.
    assert {line: amount for line, amount in moved.items() if amount} == {"rcan": 1_800_000, "rc": -1_500_000}
    assert (before[2][1], after[2][1]) == (0, 5)  # FMP, Rcan and Rc of the period, and the two lines


def test_it_says_which_figures_are_inputs_and_what_was_invoiced(vwem):
    vwem("import", vwem.files(**wind_farm()))
    vwem("issue", "2019-06")
    vwem("import", vwem.files(late="meter,date,interval,export_kwh\n001,2019-06-03,7,400"), "--reason", "swap")
    vwem("--lang", "en", "papers", "2019-06", "--for", "W", "--out", path := vwem.folder / "w.xlsx")
    book = sheets(path)
    (rsmp,) = (row[4:8] for row in book["Summary"] if str(row[1]).endswith("(rsmp)"))
    assert rsmp == [719_900_000, 719_900_000, 0, 720_000_000]
    worked_as = {row[3]: row[4] for row in book["Figures"]}
    assert (worked_as["Qmq"], worked_as["SMP"], worked_as["Rsmp"]) == ("Input", "Input", "R(Qsmp × SMP)")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("papers", DAY, "--for", "GEN"), "Name one of its plants: COAL"),
        (("papers", "2019-06-30..2019-07-01", "--for", "COAL"), "second month"),
        (("papers", "2019-06-04", "--for", "COAL"), "2019-06-04"),
        (("sample", DAY, "--size", 501), "from 1 to 500"),
    ],
)
def test_what_cannot_be_worked_is_refused(vwem, words, cause):
    vwem("import", ONE_PLANT_DAY)
    assert cause in vwem(*words, "--out", path := vwem.folder / "out.xlsx", status=2).err
    assert not path.exists()


def test_a_sample_repeats_with_its_seed_and_reaches_the_source_rows(vwem):
    vwem("import", ONE_PLANT_DAY)

    def drawn(seed, size):
        path = vwem.folder / "sample.xlsx"
        vwem("--lang", "en", "sample", DAY, "--size", size, "--seed", seed, "--out", path)
        book = sheets(path)
        return [[cell for cell in row if cell != ""] for row in book["Sample"] if str(row[0]).isdigit()], book[
            "Sources"
        ]

    assert drawn(7, 5) == drawn(7, 5) != drawn(8, 5)
    every, sources = drawn(1, 500)
    amounts = [cell for row in every for cell in row if isinstance(cell, float)]
    assert sum(amounts) == sum(int(row["amount"]) for row in vwem.results(DAY)["charges"])
    number = next(row[0] for row in every if row[6:8] == ["1", "rcan"])
    assert {("meter_readings.csv", "2"), ("prices.csv", "2")} <= {
        (row[3], row[5]) for row in sources if row[0] == number
    }


def test_an_amount_is_drawn_as_often_as_it_is_large():
    sizes = np.array([0, 10, 30, 60])
    draws = Counter(place for seed in range(2000) for place in by_monetary_unit(sizes, 1, seed))
    assert [round(draws[place] / 200) for place in range(4)] == [0, 1, 3, 6]
    assert by_monetary_unit(np.array([1, 0, 10**12]), 5, 1) == [0, 2]
