"""Writes an official letter as a Word file, for its sender to complete and sign."""

import io
from collections.abc import Sequence
from datetime import datetime

import docx
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
from docx.oxml import OxmlElement
from docx.shared import Mm, Pt
from docx.table import Table, _Cell, _Row
from docx.text.run import Run

from api.writers.letters.letter import Letter

_WRITTEN = datetime(2000, 1, 1)  # Word moves it on saving, and so an edited letter is never overwritten


def letter_docx(letter: Letter) -> bytes:
    document = _blank(letter.title)
    _head(document, letter)
    addressee = document.add_paragraph(letter.addressee)
    addressee.alignment = Align.CENTER
    addressee.paragraph_format.space_before = Pt(14)
    _paragraphs(document, letter.opening)
    _figures(document, letter)
    _paragraphs(document, letter.closing)
    document.paragraphs[-1].paragraph_format.keep_with_next = True
    _foot(document, letter)
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()


def _blank(title: str) -> Document:
    document = docx.Document()
    properties = document.core_properties
    properties.title = title
    properties.author = properties.comments = ""
    properties.created = properties.modified = _WRITTEN
    page = document.sections[0]
    page.page_width = Mm(210)
    page.page_height = Mm(297)
    page.left_margin = Mm(30)
    page.right_margin = Mm(15)
    page.top_margin = page.bottom_margin = Mm(20)
    style = document.styles["Normal"]
    style.font.name = "Times New Roman"
    style.font.size = Pt(13)
    style.paragraph_format.space_after = Pt(0)
    style.paragraph_format.line_spacing = 1
    return document


def _table(document: Document, widths_mm: Sequence[int]) -> Table:
    table: Table = document.add_table(0, len(widths_mm))
    table.autofit = False
    for column, width in zip(table.columns, widths_mm, strict=True):
        column.width = Mm(width)
    return table


def _row(table: Table) -> _Row:
    row: _Row = table.add_row()  # type: ignore[no-untyped-call]
    return row


def _line(cell: _Cell, text: str, size: int, align: Align = Align.CENTER) -> Run:
    paragraph = cell.add_paragraph() if cell.text else cell.paragraphs[0]
    paragraph.alignment = align
    run: Run = paragraph.add_run(text)
    run.font.size = Pt(size)
    return run


def _head(document: Document, letter: Letter) -> None:
    table = _table(document, (65, 100))
    issuer, masthead = _row(table).cells
    _line(issuer, letter.issuer, 12).bold = True
    _line(masthead, letter.masthead[0], 12).bold = True
    motto = _line(masthead, letter.masthead[1], 13)
    motto.bold = motto.underline = True
    number, dated = _row(table).cells
    _line(number, letter.number, 13)
    _line(number, letter.subject, 12)
    _line(dated, letter.dated, 13).italic = True
    for cell in (number, dated):
        cell.paragraphs[0].paragraph_format.space_before = Pt(8)


def _paragraphs(document: Document, lines: Sequence[str]) -> None:
    for line in lines:
        paragraph = document.add_paragraph(line)
        paragraph.alignment = Align.JUSTIFY
        paragraph.paragraph_format.first_line_indent = Mm(10)
        paragraph.paragraph_format.space_before = paragraph.paragraph_format.space_after = Pt(6)


def _figures(document: Document, letter: Letter) -> None:
    table = _table(document, letter.widths_mm)
    table.style = "Table Grid"
    header = _row(table)
    header._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))  # it repeats on every page
    for cell, heading in zip(header.cells, letter.headings, strict=True):
        _line(cell, heading, 10).bold = True
    for row in letter.rows:
        cells = _row(table).cells
        if len(row) == 1:
            _line(cells[0].merge(cells[-1]), row[0], 9, Align.LEFT).italic = True
            continue
        for at, (cell, text) in enumerate(zip(cells, row, strict=True)):
            _line(cell, text, 10, Align.LEFT if at < letter.text_columns else Align.RIGHT).bold = row is letter.rows[-1]


def _foot(document: Document, letter: Letter) -> None:
    copies, signer = _row(_table(document, (82, 83))).cells
    heading = _line(copies, letter.copies[0], 12, Align.LEFT)
    heading.bold = heading.italic = True
    for line in letter.copies[1:]:
        _line(copies, line, 11, Align.LEFT)
    _line(signer, letter.signer[0], 13).bold = True
    _line(signer, letter.signer[1] + "\n" * 4, 11).italic = True
