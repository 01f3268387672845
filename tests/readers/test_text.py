"""Text that is not what it seems."""

import pytest

from api.layouts.inputs import input_tables
from api.readers.cells.legacy_fonts import is_in_legacy_font
from tests.readers.saving import as_xlsx, cells, facts, read, refusal

GARBLED = ["C«ng ty Cæ phÇn NhiÖt ®iÖn Ph¶ L¹i", "Thñy ®iÖn", "Hµ Néi", "Coâng ty Coå phaàn", "Nhieät ñieän Phaû Laïi"]


def named(name):
    return [["participant", "name", "role"], ["G", name, "generator"]]


@pytest.mark.parametrize("name", GARBLED)
def test_a_name_in_a_legacy_font_gets_a_notice(name):
    (notice,) = read(as_xlsx(named(name))).notices
    assert name in notice and "Convert the text to Unicode" in notice


def test_unicode_text_gets_none():
    names = ["Hoà Bình", "Khuỷu Xuân", "NHIỆT ĐIỆN PHẢ LẠI", "Électricité de France", "Müller GmbH", "Ørsted", "Acme®"]
    names += ["Công ty «Sông Đà»", "5 m³ × 2"]
    for table in input_tables().values():
        names += [*table.titles, *(heading for column in table.columns for heading in column.headings)]
    assert [name for name in names if is_in_legacy_font(name)] == []


def test_a_file_that_is_refused_for_its_font_says_so():
    text = f"participant,name,role\nG,{GARBLED[0]},generator".encode("latin-1")
    assert "TCVN3" in refusal(text) and "cp1252" not in refusal(text)
    assert "TCVN3" in read(text, encoding="cp1252").notices[0]
    assert "TCVN3" in refusal(as_xlsx([["Nhµ m¸y", "Th¸ng", "S¶n l\xadîng"], ["SX", "2026-10", 5]]))


def test_direction_controls_are_dropped_from_a_name_a_files_name_and_a_reason(vwem, ledger):
    folder = vwem.files(**{"na\u202eme": "participant,name,role\nG,Generator \u202emk,generator"})
    notices = vwem("import", folder, "--reason", "be\u2067cause").err
    (recorded,) = ledger.history("participants")
    assert (recorded.event.name, recorded.stamp.source.file) == ("Generator mk", "name.csv")
    assert recorded.stamp.reason == "because"
    assert all(place in notices for place in ("from its name", "'Generator mk' had", "from the reason"))


def test_the_apostrophe_that_guards_a_formula_is_not_part_of_the_text():
    assert list(cells(read("meter,date,interval,export_kwh\n'=1+1,2026-10-05,1,5"))) == [("=1+1", "2026-10-05", 1)]
    assert facts(read(as_xlsx(named("'=1+1"))))[0].name == "'=1+1"
