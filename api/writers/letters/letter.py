"""An official letter's parts, in the order of Decree 30/2020, Appendix I. Its text is worded, and is never markup."""

import json
from dataclasses import asdict, dataclass
from importlib.resources import files

from api.writers.forms.phrases import MASTHEAD


@dataclass(frozen=True)
class Letter:
    title: str  # of the file
    issuer: str
    number: str
    subject: str
    dated: str
    addressee: str
    opening: list[str]
    headings: list[str]
    widths_mm: list[int]
    text_columns: int  # the rest hold figures
    rows: list[list[str]]  # a row of one cell is a note across the table, and the last row is the total
    closing: list[str]
    copies: list[str]  # its heading, and then who gets the letter
    signer: list[str]  # a title, and a hint beneath it
    masthead: tuple[str, str] = MASTHEAD


def letter_pdf(letter: Letter) -> bytes:
    import typst

    layout = files(__package__).joinpath("letter.typ").read_bytes()
    inputs = {"letter": json.dumps(asdict(letter))}
    written = typst.compile(layout, format="pdf", sys_inputs=inputs, ignore_system_fonts=True, pdf_tags=False)
    assert isinstance(written, bytes)
    return written
