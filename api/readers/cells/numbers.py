"""Numbers under either decimal mark. One convention holds for a whole file, and the file must show which."""

import re
import unicodedata
from decimal import ROUND_HALF_UP, Context, Decimal

from api.readers.cells.measures import DONG, FRACTION, PERCENT, PRICE, Measure, measure_of
from api.readers.cells.words import DASHES, Unreadable, excerpt, refuse_sheet_error, text_of
from api.readers.grid import Cell
from domain.messages import Message

OTHER_MARK = {".": ",", ",": "."}
_PARTS = re.compile(r"([-+]?) ?([0-9.,](?:[0-9.,' ]*[0-9.,])?)(?:[Ee]([-+]?[0-9]{1,3}))? ?(.*)")
_FORMS = {
    mark: re.compile(rf"([0-9]*|[1-9][0-9]{{0,2}}([{other}' ])[0-9]{{3}}(?:\2[0-9]{{3}})*)(?:[{mark}]([0-9]*))?")
    for mark, other in OTHER_MARK.items()
}
_GAPS = {"", "nan", "n/a", "na", "#n/a", "null", "none"}
_WIDE = Context(prec=100, rounding=ROUND_HALF_UP)
_SPREADSHEET = Context(prec=15)
_LARGEST = 10**18
_NEAR_ONE = ("k", "kpp")
_TOO_LARGE = Message("number.too_large", "{cell!r} is too large.")


def is_gap(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip().lower() in _GAPS


class Numbers:
    """Reads a file's numbers, and keeps what they show of its convention. `mark` decides those that could be either."""

    def __init__(self, mark: str) -> None:
        self.mark = mark
        self.proofs: dict[str, Cell] = {}  # for a mark, a number that can be read only with it
        self.doubts: dict[str, Cell] = {}  # for a mark, a number such as 1.234 in which it could be either
        self.shows_thousands = False

    def read(self, cell: Cell, measure: Measure | None = None) -> Decimal:
        """The number in the table's own unit. `measure` is that of its column."""
        value, beside = self._written(cell) if isinstance(cell, str) else (Decimal(repr(cell)), None)
        if not value.is_finite() or abs(value) >= _LARGEST:
            raise Unreadable(_TOO_LARGE.filled(cell=excerpt(cell)))
        if measure == PERCENT and not isinstance(cell, str) and 0 < abs(value) <= 1:
            raise Unreadable(
                Message(
                    "number.percent_or_fraction",
                    "under a % heading, {cell!r} could be a fraction or a percentage. Remove the %.",
                    cell=excerpt(cell),
                )
            )
        if beside and beside.base != (base := (measure or FRACTION).base) and (beside, base) != (DONG, PRICE.base):
            raise Unreadable(
                Message(
                    "number.other_unit",
                    "{cell!r} is not in the unit of this column. Write the number alone.",
                    cell=excerpt(cell),
                )
            )
        return _without_noise(value).scaleb((beside or measure or FRACTION).power, _WIDE).normalize(_WIDE) + 0

    def scaled(self, cell: Cell, measure: Measure | None, places: int) -> int:
        """The number as a whole count of 10^-places."""
        value = self.read(cell, measure).scaleb(places, _WIDE)
        if abs(value) >= _LARGEST:
            raise Unreadable(_TOO_LARGE.filled(cell=excerpt(cell)))
        if value != value.to_integral_value():
            raise Unreadable(_too_fine(measure, places).filled(cell=excerpt(cell)))
        return int(value)

    def learn_from(self, name: str, cell: Cell) -> None:
        """A loss factor is near 1, so its 1,026 cannot be a thousand and shows the decimal mark."""
        if name in _NEAR_ONE and isinstance(cell, str) and (found := re.fullmatch(r"1([.,])[0-9]{3}", cell.strip())):
            self._prove(found[1], cell)

    def _prove(self, mark: str, cell: Cell) -> None:
        self.proofs.setdefault(mark, cell)
        if not self.doubts:  # nothing read so far depends on the mark
            self.mark = mark

    def _written(self, cell: str) -> tuple[Decimal, Measure | None]:
        text = _tidied(cell)
        if text in DASHES:
            return Decimal(0), None
        parts = _PARTS.fullmatch(text) if len(text) < 60 else None
        beside = measure_of(parts[4]) if parts and parts[4] else None
        if not parts or (parts[4] and not beside):
            refuse_sheet_error(text)
            raise Unreadable(Message("number.not_number", "{cell!r} is not a number.", cell=excerpt(cell)))
        sign = parts[1]
        digits = parts[2]
        exponent = int(parts[3] or 0)
        if exponent >= 11 and len(digits) <= 7:
            raise Unreadable(
                Message(
                    "number.cut",
                    "a spreadsheet may have cut digits from {cell}. Format the column as Number and save.",
                    cell=text,
                )
            )
        return Decimal(f"{sign}{self._digits(digits, cell, bool(parts[3]))}E{exponent}"), beside

    def _digits(self, digits: str, cell: str, has_exponent: bool) -> str:
        forms = {mark: form for mark, pattern in _FORMS.items() if (form := pattern.fullmatch(digits))}
        forms = {mark: form for mark, form in forms.items() if (form[1] or form[3]) and not (has_exponent and form[2])}
        if not forms:
            raise Unreadable(
                Message(
                    "number.odd_marks",
                    "{cell!r} is not a number: its points and commas fit neither 1,234.5 nor 1.234,5.",
                    cell=excerpt(cell),
                )
            )
        if len(forms) == 1:
            [(mark, form)] = forms.items()
            self._prove(mark, cell)
            self.shows_thousands |= form[2] == OTHER_MARK[mark]
        else:
            form = forms[self.mark]
            for mark in OTHER_MARK.keys() & set(digits):
                self.doubts.setdefault(mark, cell)
        return f"0{re.sub('[^0-9]', '', form[1])}.{form[3] or 0}"


def _too_fine(measure: Measure | None, places: int) -> Message:
    if not places:
        return Message("number.not_whole", "{cell!r} is not a whole number.")
    if measure is None or measure.base == FRACTION.base:
        too_fine = Message("number.too_fine", "{cell!r} has more than {places} decimals. Round it.")
        return too_fine.filled(places=places)
    too_fine = Message("number.too_fine_for_unit", "{cell!r} has more than {places} decimals of a {unit}. Round it.")
    return too_fine.filled(places=places, unit=measure.base)


def _tidied(cell: str) -> str:
    text = text_of(cell)
    if not text.isascii() and not any(letter.isdigit() and not letter.isdecimal() for letter in text):
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")
    return f"-{text[1:-1].strip()}" if text[:1] == "(" and text[-1:] == ")" else text


def _without_noise(value: Decimal) -> Decimal:
    """Binary floats leave tails such as 0.30000000000000004, far below any digit that a table holds."""
    _, digits, exponent = value.as_tuple()
    if int(exponent) < -8 or (len(digits) > 15 and int(exponent) < -3):
        return _SPREADSHEET.plus(value).quantize(Decimal("1e-7"), context=_WIDE)
    return value
