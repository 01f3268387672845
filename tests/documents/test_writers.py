"""The Excel and PDF writers, on documents made for the purpose."""

from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest
from pypdf import PdfReader

from api.language.names import EVENT_KINDS, LINES
from api.writers.documents.formats import render, write
from api.writers.documents.model import Column, Document, Signature, Table
from domain.errors import Refusal
from domain.facts.operations import EventKind
from projections.settlement import span
from tests.documents.reading import sheets, text

MARKUP = [
    "=1+1",
    "{=1+1}",
    "<b>#x",
    '#read("a") $x$ *y* _z_ @r \\ // c',
    "]]> &amp; 'q'",
    "<r><t>x</t></r>",
    "&G &[Date]",
]
ACCENTS = "ẮẰẲẴẶẤẦẨẪẬẾỀỂỄỆỐỒỔỖỘỚỜỞỠỢỨỪỬỮỰỸỴĐ ắằẳẵặấầẩẫậếềểễệốồổỗộớờởỡợứừửữựỹỵđ"


def everywhere(words):
    table = Table(words, [Column(words, words)], [[words]], [words], words, words)
    lists = dict.fromkeys(("masthead", "opening", "closing", "notices"), (words,))
    pairs = dict.fromkeys(("facts", "provenance"), ((words, words),))
    signatures = [Signature(words, words, words)]
    return Document(words, subtitle=words, footer=words, tables=[table], signatures=signatures, **lists, **pairs)


@pytest.mark.parametrize("words", [*MARKUP, ACCENTS[:20]])
@pytest.mark.parametrize(("ending", "places"), [("xlsx", 19), ("pdf", 20)])
def test_text_stays_text_in_every_place(words, ending, places, tmp_path):
    write(everywhere(words), path := tmp_path / f"a.{ending}")
    assert text(path).count(words) == places
    if ending == "xlsx":
        assert {c.data_type for sheet in openpyxl.load_workbook(path) for row in sheet for c in row} <= {"s", "n"}


def test_every_accent_is_in_the_one_font_that_is_built_in(tmp_path):
    write(Document("Bảng kê", opening=[ACCENTS, "Σ × − ⁺"]), path := tmp_path / "a.pdf")
    fonts = PdfReader(path).pages[0]["/Resources"]["/Font"].values()
    assert all("LibertinusSerif" in font.get_object()["/BaseFont"] for font in fonts)
    assert ACCENTS in text(path)


def test_a_figure_is_a_number_unless_excel_would_round_it(tmp_path):
    figures = [999_999_999_999_999, 10**18, Decimal("0.07"), 1_000_000_000_000_001, Decimal("-1234567890.123456")]
    write(Document("T", "en", tables=[Table("", list("abcde"), [figures], sheet="S")]), path := tmp_path / "a.xlsx")
    assert sheets(path)["S"][1] == [*figures[:3], "1,000,000,000,000,001", "-1,234,567,890.123456"]


@pytest.mark.parametrize(
    ("lang", "expected"), [("vi", "-1.234.567,50 05/10/2026 05/10/2026 09:30"), ("en", "-1,234,567.50 2026-10-05")]
)
def test_figures_and_dates_follow_the_language(lang, expected, tmp_path):
    row = [Decimal("-1234567.5"), date(2026, 10, 5), datetime(2026, 10, 5, 9, 30)]
    write(Document("T", lang, tables=[Table("", list("abc"), [row, [Decimal("0.25")]])]), path := tmp_path / "a.pdf")
    assert expected in text(path)


def test_each_sheet_has_frozen_headings_a_print_layout_and_a_legal_name(tmp_path):
    tables = [
        Table("T", ["a", Column("b", "g")], [[1, 2_000_000]], sheet=name)
        for name in ("a/b", "A:B", "x" * 40, "History")
    ]
    write(Document("T", "en", tables=tables), path := tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["Summary", "a_b", "A_B (2)", "x" * 31, "History (2)"]
    assert (book["a_b"].freeze_panes, book["a_b"].print_title_rows) == ("B4", "$1:$3")
    assert all(sheet.page_setup.paperSize == 9 and sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in book)


def test_a_long_table_runs_over_pages_and_loses_no_row(tmp_path):
    rows = [[f"row-{at}-end", "word " * (at % 60)] for at in range(120)]
    write(Document("T", tables=[Table("T", ["a", "b"], rows)]), path := tmp_path / "a.pdf")
    assert text(path).count("-end") == 120


def test_a_table_too_long_for_paper_is_refused_with_the_way_out():
    with pytest.raises(Refusal, match=r"Ask for \.xlsx"):
        render(Document("T", tables=[Table("T", ["a"], [[1]] * 150_001)]), "pdf")


def test_a_file_that_cannot_be_replaced_leaves_nothing_behind(tmp_path):
    (tmp_path / "taken.pdf").mkdir()
    with pytest.raises(Refusal, match=r"taken\.pdf"):
        write(Document("T"), tmp_path / "taken.pdf")
    assert [path.name for path in tmp_path.iterdir()] == ["taken.pdf"]


def test_every_line_and_kind_of_event_has_a_label():
    assert set(span.LINES) <= set(LINES)
    assert set(EventKind.__args__) <= set(EVENT_KINDS)
