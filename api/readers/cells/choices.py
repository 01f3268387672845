"""A fixed value, by its stored name or in Vietnamese."""

from collections.abc import Iterable
from difflib import get_close_matches

from api.language.wording import Language
from api.layouts.inputs.usual import CHOICE_WORDS
from api.readers.cells.words import Unreadable, excerpt, fold
from api.readers.grid import Cell
from domain.messages import Message, joined


def read_choice(cell: Cell, choices: Iterable[str]) -> str:
    by_word = {fold(choice): choice for choice in choices}
    word = fold(cell)
    if word in by_word:
        return by_word[word]
    meant = [choice for choice in by_word.values() if word in _vietnamese_for(choice)]
    if len(meant) == 1:
        return meant[0]
    unknown = Message(
        "cell.not_choice", "{cell!r} is not one of {choices}.", cell=excerpt(cell), choices=list(by_word.values())
    )
    hints = [
        Message("cell.nearest_choice", "Did you mean {choice}?", choice=by_word[nearest])
        for nearest in get_close_matches(word, by_word, 1)
    ]
    raise Unreadable(joined([unknown, *hints]))


def _vietnamese_for(choice: str) -> set[str]:
    """The word that we print for it, and those that people write."""
    words = [Language("vi").term(choice), *CHOICE_WORDS.get(choice, "").split("|")]
    return {fold(word) for word in words if word}
