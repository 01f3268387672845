"""Tells a statement's numbers from its words, and matches the words in either language, however they are typed."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from string import Formatter

from api.language.wording import PaperLanguage
from api.readers.cells.measures import measure_of
from api.readers.cells.words import fold, plain_words, text_of
from api.readers.grid import Cell, Row
from api.readers.tables.headings import heading_of
from domain.messages import Message, Text

LANGUAGES = PaperLanguage("vi"), PaperLanguage("en")
_NUMBER = re.compile(r"[(+\-−]? ?[.,]?\d[\d.,' ]*(?:[eE][-+]?\d+)?\)? ?(.*)|\d\d?[:h]\d\d(?::\d\d)?")
_DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+([ T][\d:]+)?")
_TOTAL = re.compile(r"((grand |sub)?total|tong|tong cong|tong so|cong)([:,(].*| \(.*)?")
_PASSED_OVER = {"estimated", "rulebook", "stt", "tt", "no"}


@lru_cache(maxsize=20_000)
def is_number(cell: Cell) -> bool:
    """A time of day is one too."""
    if not isinstance(cell, str):
        return True
    found = _NUMBER.fullmatch(text := text_of(cell))
    return found is not None and (not found[1] or measure_of(found[1]) is not None) and not _DATE.fullmatch(text)


def numbers_in(cells: Iterable[Cell]) -> int:
    return sum(map(is_number, cells))


def holds_data(row: Row) -> bool:
    return any(is_number(cell) or _DATE.fullmatch(text_of(cell)) for cell in reversed(row))


def is_blank(row: Row) -> bool:
    """Or it holds only the dots of a printed form, or its columns' numbers: (1), (2), (3)."""
    texts = [text for cell in row if any(map(str.isalnum, text := text_of(cell)))]
    return not texts or (len(texts) > 1 and all(text == f"({at})" for at, text in enumerate(texts, 1)))


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(plain_words(cell)))


def is_passed_over(heading: Cell) -> bool:
    """A column of row numbers or flags, which are no figures."""
    return fold(heading) in _PASSED_OVER


@cache
def spellings(text: Text) -> frozenset[str]:
    return frozenset(fold(language(text)) for language in LANGUAGES)


@cache
def stems(text: Text) -> frozenset[str]:
    """Without whatever unit follows."""
    return frozenset(heading_of(language(text)).stem for language in LANGUAGES)


def patterns(message: Message) -> list[str]:
    """For folded text. Each of the message's values is a named group."""
    return [
        "".join(
            "".join(map(fold, words)) + (f"(?P<{name}>.*?)" if name else "")
            for words, name, _, _ in Formatter().parse(language.template(message))
        )
        for language in LANGUAGES
    ]


class Folded:
    """Text as `fold` leaves it, from which any stretch can be had again as it was typed."""

    def __init__(self, text: str) -> None:
        self._typed = text
        letters = [(letter, at) for at, typed in enumerate(text) for letter in fold(typed)]
        self.text = "".join(letter for letter, _ in letters)
        self._at = [-1, *(at for _, at in letters), len(text)]

    def typed(self, start: int, end: int) -> str:
        """With the marks on either side, up to the letters before and after."""
        return self._typed[self._at[start] + 1 : self._at[end + 1]].strip()
