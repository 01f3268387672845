"""Decides a file's decimal mark from what its numbers showed, or says why it cannot be decided."""

from collections.abc import Sequence

from api.readers.cells.numbers import OTHER_MARK, Numbers
from api.readers.cells.words import quoted
from api.readers.grid import Cell, Grid, column_letter
from domain.errors import Refusal

MARKS = {"point": ".", "comma": ","}
_NAMES = {mark: name for name, mark in MARKS.items()}
_USUAL = {",": ".", ";": ","}  # the decimal mark of spreadsheets that write each separator
_OPTIONS = "Give --decimal point if the file writes 1,234.5, or --decimal comma if it writes 1.234,5."


def likely_mark(grids: Sequence[Grid], chosen: str | None) -> str:
    return chosen or _USUAL.get(_separator(grids), ".")


def decided_mark(numbers: Numbers, grids: Sequence[Grid], chosen: str | None) -> str:
    proofs, doubts, separator = numbers.proofs, numbers.doubts, _separator(grids)
    if len(proofs) > 1:
        raise Refusal(
            f"{_place(proofs[','], grids)}: {quoted(proofs[','])} is written with a decimal comma, but "
            f"{quoted(proofs['.'])} with a decimal point ({_place(proofs['.'], grids)}). Use one for the whole file."
        )
    shown = next(iter(proofs), None)
    if not doubts:
        return shown or numbers.mark
    if chosen and shown in (None, chosen):
        return chosen
    if shown and chosen and (separator, shown) != (",", "."):
        raise Refusal(
            f"{_place(proofs[shown], grids)}: {quoted(proofs[shown])} is written with a decimal {_NAMES[shown]}, "
            f"against --decimal {_NAMES[chosen]}. Import this file without the option."
        )
    # One stray 12,5 in a standard file must not multiply every 1.234 by a thousand.
    if shown and (OTHER_MARK[shown] not in doubts or numbers.shows_thousands or _USUAL.get(separator, shown) == shown):
        return shown
    if not shown and separator == "," and ("," not in doubts or _is_padded(doubts[","])):
        return "."
    doubt = doubts[OTHER_MARK[shown]] if shown else doubts.get(",") or doubts["."]
    raise Refusal(
        f"{_place(doubt, grids)}: {quoted(doubt)} is ambiguous: its mark could be a decimal mark "
        f"or a thousands separator, and nothing in the file settles which. {_OPTIONS}"
    )


def thousands_notice(numbers: Numbers, grids: Sequence[Grid]) -> list[str]:
    doubt = numbers.doubts.get(OTHER_MARK[numbers.mark])
    if doubt is None or numbers.shows_thousands:
        return []
    mark = _NAMES[OTHER_MARK[numbers.mark]]
    return [f"{grids[0].source.file}: the {mark} in numbers such as {quoted(doubt)} was read as a thousands separator."]


def _separator(grids: Sequence[Grid]) -> str:
    return grids[0].separator if grids else ""


def _is_padded(cell: Cell) -> bool:
    """A spreadsheet's accounting format pads. One that separates fields with commas has a decimal point."""
    return str(cell).endswith(" ")


def _place(cell: Cell, grids: Sequence[Grid]) -> str:
    """Looked for only now, because numbers are read once for each spelling and not for each row."""
    places = (
        grid.place(number, column_letter(row.index(cell)))
        for grid in grids
        for number, row in grid.numbered()
        if cell in row
    )
    return next(places, grids[0].source.file)
