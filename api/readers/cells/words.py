"""Text as people type it: padded, in any letter case, with or without accents."""

import re
import unicodedata
from functools import lru_cache

from api.readers.grid import Cell, Row
from domain.free_text import DIRECTION_CONTROLS
from domain.messages import Message, Text

DASHES = ("-", "–", "—", "−")
_INVISIBLE = DIRECTION_CONTROLS | dict.fromkeys(map(ord, "\u200b\u2060\ufeff\u00ad"))
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports stop a spreadsheet from stripping zeros
_SHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!|#{2,})")
_YES = {"yes", "y", "true", "1", "x", "co", "dung"}
_NO = {"no", "n", "false", "0", "khong", "sai"}
UNCALCULATED = "#(a formula with no saved value)"


class Unreadable(ValueError):
    """Why a cell cannot be read, and what to do. Whoever catches it knows the row and column."""

    def __init__(self, cause: Text, column: Text = "") -> None:
        super().__init__(cause)
        self.cause = cause
        self.column = column  # where the catcher knows only the row


def text_of(cell: Cell) -> str:
    if not isinstance(cell, str):
        return str(int(cell)) if abs(cell) < 1e15 and cell == int(cell) else format(cell, ".15g")
    text = cell.strip() if cell.isascii() else unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).strip()
    return kept[1].strip() if text[:1] == "=" and (kept := _KEPT_AS_TEXT.fullmatch(text)) else text


def excerpt(cell: Cell) -> str:
    """As much of it as a message shows."""
    text = text_of(cell)
    return text if len(text) <= 60 else f"{text[:57]}…"


def quoted(cell: Cell) -> str:
    return repr(excerpt(cell))


def filled(row: Row) -> list[str]:
    return [text for cell in row if (text := text_of(cell))]


def plain_words(cell: Cell) -> str:
    """In lower case with no accents, and with full-width forms made ordinary."""
    return _plain_words(text_of(cell)[:300])


@lru_cache(maxsize=20_000)
def _plain_words(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).casefold().replace("đ", "d").replace("ð", "d")
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())


def fold(cell: Cell) -> str:
    """Only the letters and digits of `plain_words`: what two spellings of one name have in common."""
    return "".join(filter(str.isalnum, plain_words(cell)))


def refuse_sheet_error(text: str) -> None:
    if text == UNCALCULATED:
        raise Unreadable(
            Message(
                "cell.uncalculated",
                "it is a formula with no saved value. Open the workbook in a spreadsheet, "
                "recalculate it (Ctrl+Shift+F9 in LibreOffice) and save it again.",
            )
        )
    if _SHEET_ERROR.fullmatch(text):
        raise Unreadable(
            Message(
                "cell.sheet_error",
                "{cell!r} is a spreadsheet error. Mend the formula, or type the value.",
                cell=excerpt(text),
            )
        )


def read_text(cell: Cell) -> str:
    text = text_of(cell)
    refuse_sheet_error(text)
    if re.fullmatch(r"\d([.,]\d+)?[Ee]\+\d\d", text):
        raise Unreadable(
            Message(
                "cell.shortened",
                "a spreadsheet has shortened it to {cell}. Format the column as Text and type it again.",
                cell=excerpt(text),
            )
        )
    if "\ufffd" in text:
        raise Unreadable(
            Message(
                "cell.lost_letters",
                "{cell!r} lost letters when it was saved. Type it again and save as CSV UTF-8.",
                cell=excerpt(text),
            )
        )
    return text


def read_flag(cell: Cell) -> bool:
    word = fold(re.sub(r"[.,]0+$", "", text_of(cell)))
    if word not in _YES and word not in _NO:
        raise Unreadable(Message("cell.not_flag", "{cell!r} is neither yes nor no.", cell=excerpt(cell)))
    return word in _YES
