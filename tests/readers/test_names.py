"""Names for ids, Vietnamese for fixed values, and headings that are no table's."""

import unicodedata

import pytest

from api.language.wording import Language
from api.layouts.inputs import input_tables
from api.readers.cells.choices import read_choice
from tests.readers.saving import as_zip, facts, read, refusal

PLANTS = "plant,name,owner,technology,participation,contract\n"


@pytest.mark.parametrize("name", ["SÔNG XANH 1", unicodedata.normalize("NFD", "sông xanh 1")])
def test_a_registered_name_stands_for_its_id(name):
    assert facts(read(f"plant,month,kwh\n{name},2026-10,5"))[0].plant == "SX"
    assert facts(read(f"name,subject,valid_from,value\nalpha,{name},2026-01-01,0.5"))[0].subject == "SX"
    assert facts(read(f"plant,month,kwh,retract\n{name},2026-10,,yes"))[0].fact_key == "SX|2026-10"


def test_accents_count_and_a_shared_name_is_refused():
    assert facts(read("plant,month,kwh\nSong Xanh 1,2026-10,5"))[0].plant == "Song Xanh 1"
    twins = "participant,name,role\nGEN2,Công ty Sông Xanh,generator"
    owned = f"{PLANTS}P,P,Công ty Sông Xanh,coal,direct,single_buyer"
    assert "GEN, GEN2" in refusal(as_zip({"a.csv": twins, "b.csv": owned}), "both.zip")


def test_fixed_values_in_vietnamese():
    [plant] = facts(read(f"{PLANTS}P,P,công ty sông xanh,THUỶ ĐIỆN,gian tiep,single_buyer"))
    assert (plant.owner, plant.technology, plant.participation) == ("GEN", "hydro", "indirect")


def test_every_word_that_we_print_for_a_fixed_value_is_read_back():
    for choices in {column.choices for table in input_tables().values() for column in table.columns}:
        assert [read_choice(Language("vi").term(choice), choices) for choice in choices] == list(choices)


def test_a_new_id_may_not_differ_only_in_case():
    assert "'sx' differs from 'SX'" in refusal(f"{PLANTS}sx,P,GEN,coal,direct,single_buyer")
    assert "'m1' differs from 'M1'" in refusal("meter,subject,role\nm1,SX,main\nM1,SX,backup")


@pytest.mark.parametrize("header", ["Year,CAN", "t,mw,source", "TT,Danh mục,Mã điểm đo,Số công tơ,Hệ số nhân"])
def test_an_unlikely_table_is_not_guessed(header):
    said = refusal(f"{header}\n1,2")
    assert header.replace(",", ", ") in said and "looks like" not in said
