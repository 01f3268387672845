"""Decides a file's decimal mark from what its numbers showed, or says why it cannot be decided."""

from collections.abc import Sequence

from api.readers.cells.numbers import OTHER_MARK, Numbers
from api.readers.cells.words import excerpt
from api.readers.grid import Cell, Grid, at_place, column_letter
from api.readers.questions import Question, Unsaid
from domain.errors import Refusal
from domain.messages import Message, Option, Text, label

MARKS = {"point": ".", "comma": ","}
_NAMES = {".": label("point"), ",": label("comma")}
_USUAL = {",": ".", ";": ","}  # the decimal mark of spreadsheets that write each separator


def likely_mark(grids: Sequence[Grid], chosen: str | None) -> str:
    return chosen or _USUAL.get(_separator(grids), ".")


def decided_mark(numbers: Numbers, grids: Sequence[Grid], chosen: str | None) -> str:
    proofs = numbers.proofs
    doubts = numbers.doubts
    separator = _separator(grids)
    if len(proofs) > 1:
        mixed = Message(
            "decimal.mixed",
            "{comma!r} is written with a decimal comma, but {point!r} with a "
            "decimal point ({other}). Use one for the whole file.",
            comma=excerpt(proofs[","]),
            point=excerpt(proofs["."]),
            other=_place(proofs["."], grids),
        )
        raise Refusal(at_place(_place(proofs[","], grids), mixed))
    shown = next(iter(proofs), None)
    if not doubts:
        return shown or numbers.mark
    if chosen and shown in (None, chosen):
        return chosen
    if shown and chosen and (separator, shown) != (",", "."):
        denied = Message(
            "decimal.denied",
            "{cell!r} is written with a decimal {mark}, against {option} "
            "{chosen}. Import this file without the option.",
            cell=excerpt(proofs[shown]),
            mark=_NAMES[shown],
            option=Option("decimal"),
            chosen=_NAMES[chosen],
        )
        raise Refusal(at_place(_place(proofs[shown], grids), denied))
    # One stray 12,5 in a standard file must not multiply every 1.234 by a thousand.
    if shown and (OTHER_MARK[shown] not in doubts or numbers.shows_thousands or _USUAL.get(separator, shown) == shown):
        return shown
    if not shown and separator == "," and ("," not in doubts or _is_padded(doubts[","])):
        return "."
    doubt = doubts[OTHER_MARK[shown]] if shown else doubts.get(",") or doubts["."]
    ambiguous = Message(
        "decimal.ambiguous",
        "{cell!r} is ambiguous: its mark could be a decimal mark or a thousands separator,"
        " and nothing in the file settles which. Give {option} point if the file writes "
        "1,234.5, or {option} comma if it writes 1.234,5.",
        cell=excerpt(doubt),
        option=Option("decimal"),
    )
    question = Question(grids[0].source.file, "decimal", tuple(MARKS))
    raise Unsaid(at_place(_place(doubt, grids), ambiguous), [], [question])


def thousands_notice(numbers: Numbers, grids: Sequence[Grid]) -> list[Message]:
    doubt = numbers.doubts.get(OTHER_MARK[numbers.mark])
    if doubt is None or numbers.shows_thousands:
        return []
    mark = _NAMES[OTHER_MARK[numbers.mark]]
    notice = Message(
        "decimal.thousands",
        "the {mark} in numbers such as {cell!r} was read as a thousands separator.",
        mark=mark,
        cell=excerpt(doubt),
    )
    return [at_place(grids[0].source.file, notice)]


def _separator(grids: Sequence[Grid]) -> str:
    return grids[0].separator if grids else ""


def _is_padded(cell: Cell) -> bool:
    """A spreadsheet's accounting format pads. One that separates fields with commas has a decimal point."""
    return str(cell).endswith(" ")


def _place(cell: Cell, grids: Sequence[Grid]) -> Text:
    """Looked for only now, because numbers are read once for each spelling and not for each row."""
    places = (
        grid.place(number, column_letter(row.index(cell)))
        for grid in grids
        for number, row in grid.numbered()
        if cell in row
    )
    return next(places, grids[0].source.file)
