"""The letter about the example's three errors, which tests/checking/example.py plants."""

import docx
import pytest

from tests.checking import example

DAY = str(example.DAY)
STATEMENT = example.FOLDER / "bang-ke.xlsx"
NAME = "Điện #strong[Xanh] <b>&"


@pytest.fixture
def plant(vwem):
    register = vwem.files(
        participants=f"participant,name,role\nGEN,{NAME},generator\nEVN,Buyer,single_buyer",
        plants="plant,name,owner,technology,participation,contract,k\nSX,Sông Xanh,GEN,coal,direct,single_buyer,0.94",
        units="unit,plant,installed_mw,ramp_up,ramp_down\nS1,SX,300,2,2\nS2,SX,300,2,2",
        meters="meter,subject,role\n101,SX,main",
        parameters="name,subject,valid_from,value\nperiod_minutes,,2026-01-01,30",
    )
    vwem("import", register, *(path for path in example.FOLDER.iterdir() if path != STATEMENT))
    return vwem


def words_in(path):
    return " ".join(docx.Document(path).element.xpath("//w:t/text()"))


def test_it_has_the_periods_both_figures_the_money_the_article_and_the_deadline(plant):
    path = plant.folder / "letter.docx"
    done = plant("letter", DAY, STATEMENT, "--out", path, "--number", "12/SX", "--lang", "en", "--json").json()
    assert (done["differences"], done["at_stake"], done["dispute"]) == (3, -28_284_000, None)
    words = words_in(path)
    for expected in ("Số: 12/SX", NAME, "chu kỳ 36", "1.450 1.540", "-21.969.000", "478,6 487,6", "-5.640.000"):
        assert expected in words
    assert "thấp hơn tính toán của chúng tôi 28.284.000 đồng" in words
    assert "Căn cứ: Thông tư 16/2025, Điều 88(2). Xem" in words
    assert "trước 12:00 ngày 23/03/2026 (Điều 105(3) Thông tư 16)" in words


def test_a_letter_that_was_edited_is_not_overwritten(plant):
    path = plant.folder / "letter.docx"
    for _ in range(2):
        plant("letter", DAY, STATEMENT, "--out", path)
    edited = docx.Document(path)
    edited.core_properties.modified = edited.core_properties.modified.replace(year=2026)
    edited.save(path)
    plant("letter", DAY, STATEMENT, "--out", path, status=2)


def test_in_a_shared_ledger_it_opens_one_dispute(plant, ledger):
    plant("import", plant.files(shared="name,subject,valid_from,value\nwhole_market,,2026-01-01,yes"))
    wrong = example.statement(with_errors=False)
    wrong["Bảng 1"][-1][-1] += 700
    example.save(theirs := plant.folder / "theirs.xlsx", wrong)
    assert plant("letter", DAY, theirs, "--out", plant.folder / "a.pdf", "--draft", "--json").json()["dispute"] is None
    for name in ("a.pdf", "a.docx"):
        plant("letter", DAY, theirs, "--out", plant.folder / name)
    (dispute,) = ledger.disputes()
    assert (dispute.opened.by, dispute.opened.amount, len(dispute.evidence)) == ("GEN", 700, 1)


def test_a_statement_that_agrees_gets_no_letter(vwem):
    assert "nothing to object to" in vwem("letter", DAY, STATEMENT, "--out", vwem.folder / "a.pdf", status=2).err
