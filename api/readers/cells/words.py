"""Text as people type it: padded, in any letter case, with or without accents."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache

from api.readers.grid import Cell, Row
from domain.facts.values import DIRECTION_CONTROLS

DASHES = ("-", "–", "—", "−")
_INVISIBLE = DIRECTION_CONTROLS | dict.fromkeys(map(ord, "\u200b\u2060\ufeff\u00ad"))
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports stop a spreadsheet from stripping zeros
_SHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!|#{2,})")
_YES = {"yes", "y", "true", "1", "x", "co", "dung"}
_NO = {"no", "n", "false", "0", "khong", "sai"}
UNCALCULATED = "#(a formula with no saved value)"


class Unreadable(ValueError):
    """Why a cell cannot be read, and what to do. Whoever catches it knows the row and column."""


def text_of(cell: Cell) -> str:
    if not isinstance(cell, str):
        return str(int(cell)) if abs(cell) < 1e15 and cell == int(cell) else format(cell, ".15g")
    text = cell.strip() if cell.isascii() else unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).strip()
    return kept[1].strip() if text[:1] == "=" and (kept := _KEPT_AS_TEXT.fullmatch(text)) else text


def quoted(cell: Cell) -> str:
    text = text_of(cell)
    return repr(text if len(text) <= 60 else f"{text[:57]}…")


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
            "it is a formula with no saved value. Open the workbook in a spreadsheet, recalculate it (Ctrl+Shift+F9 "
            "in LibreOffice) and save it again"
        )
    if _SHEET_ERROR.fullmatch(text):
        raise Unreadable(f"{quoted(text)} is a spreadsheet error. Mend the formula, or type the value")


def read_text(cell: Cell) -> str:
    text = text_of(cell)
    refuse_sheet_error(text)
    if re.fullmatch(r"\d([.,]\d+)?[Ee]\+\d\d", text):
        raise Unreadable(f"a spreadsheet has shortened it to {text}. Format the column as Text and type it again")
    if "\ufffd" in text:
        raise Unreadable(f"{quoted(text)} lost letters when it was saved. Type it again and save as CSV UTF-8")
    return text


def read_flag(cell: Cell) -> bool:
    word = fold(re.sub(r"[.,]0+$", "", text_of(cell)))
    if word not in _YES and word not in _NO:
        raise Unreadable(f"{quoted(cell)} is neither yes nor no")
    return word in _YES


def read_choice(cell: Cell, choices: Iterable[str]) -> str:
    by_word = {fold(choice): choice for choice in choices}
    if fold(cell) not in by_word:
        nearest = get_close_matches(fold(cell), by_word, 1)
        hint = f". Did you mean {by_word[nearest[0]]}?" if nearest else ""
        raise Unreadable(f"{quoted(cell)} is not one of {', '.join(by_word.values())}{hint}")
    return by_word[fold(cell)]
