"""A unit's bids for a day. They are most of a ledger's bytes, so their numbers are stored packed."""

from binascii import a2b_base64, b2a_base64
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from domain.exact import MICRO, MILLI, Ints, unscaled
from domain.facts.fact import Faults, Sheet, join_key
from domain.facts.values import MOST_MW, MOST_PRICE, Moment
from domain.messages import Message, joined

NOT_GIVEN = -1
MOST_BANDS = 10
TERMS = ("bands", "ramp_up", "ramp_down", "pmin_mw", "declared_mw")
_WIDTHS = {width: np.dtype(f"<i{width}") for width in "1248"}

_BAND = Message("cell.band", "{mw} MW at {price}")
_BAND_MW = Message("bid.mw_out_of_range", "a band's MW must be from 0 to {most:,}", most=MOST_MW)
_BAND_PRICE = Message("bid.price_out_of_range", "a band's price must be within ±{most:,} đ/kWh", most=MOST_PRICE)
_TERMS = Message(
    "bid.terms_out_of_range", "ramp rates, pmin_mw and declared_mw must be from 0 to {most:,}", most=MOST_MW
)
_BAND_COUNT = Message("bid.band_count", "a bid has from 1 to {most} bands", most=MOST_BANDS)


def pack(matrix: Ints) -> str:
    """One digit of byte width, one digit of a power of ten to multiply by, then little-endian integers in base64."""
    common = int(np.gcd.reduce(matrix, axis=None))
    exponent = next(power for power in range(6, -1, -1) if common % 10**power == 0)
    reduced = matrix // 10**exponent
    largest = max(int(reduced.max()), -int(reduced.min()))
    width = next(name for name, dtype in _WIDTHS.items() if largest < 1 << (8 * dtype.itemsize - 1))
    return f"{width}{exponent}{b2a_base64(reduced.astype(_WIDTHS[width]).tobytes(), newline=False).decode()}"


def unpack(packed: str, columns: int) -> Ints:
    reduced = np.frombuffer(a2b_base64(packed[2:]), _WIDTHS[packed[0]])
    matrix: Ints = np.multiply(reduced, 10 ** int(packed[1]), dtype=np.int64)
    return matrix.reshape(-1, columns)


def unpack_alike(packed: Sequence[str], columns: int) -> Ints:
    """Matrices with the same byte width and size, as one array: row by matrix by column."""
    reduced = np.frombuffer(b"".join(a2b_base64(text[2:]) for text in packed), _WIDTHS[packed[0][0]])
    scales = np.array([10 ** int(text[1]) for text in packed], np.int64)
    matrices: Ints = reduced.reshape(len(packed), -1, columns).swapaxes(0, 1) * scales[:, None]
    return matrices


class Bid(NamedTuple):
    """One period's bid. Power is in kW, rates in kW/min and prices in millionths of a đồng per kWh."""

    tops_kw: tuple[int, ...]
    prices: tuple[int, ...]
    ramp_up: int = NOT_GIVEN
    ramp_down: int = NOT_GIVEN
    pmin_kw: int = NOT_GIVEN
    declared_kw: int = NOT_GIVEN

    def label(self) -> Message:
        bands = zip(self.tops_kw, self.prices, strict=True)
        parts = [_BAND.filled(mw=unscaled(top_kw, MILLI), price=unscaled(price)) for top_kw, price in bands]
        terms = zip(TERMS[1:], self[2:], strict=True)
        parts += [joined([name, unscaled(kw, MILLI)]) for name, kw in terms if kw != NOT_GIVEN]
        return joined(parts, ", ")

    def __str__(self) -> str:
        return str(self.label())


class BidSubmitted(Sheet):
    """Three matrices with a column for each slot: a row for each band's top, each band's price, and each of TERMS.

    A period with fewer bands than the sheet repeats its last one, which adds only bands of zero width.
    """

    KIND = "bids"
    SUBJECT = "unit"
    COLUMNS = ()
    REFERS: ClassVar = {"subject": ("unit",)}

    submitted: Moment | None = None
    default: bool = False
    tops_kw: str
    prices: str
    terms: str

    @classmethod
    def of_matrices(
        cls,
        unit: str,
        day: date,
        periods: Sequence[int],
        matrices: Sequence[Ints],
        submitted: datetime | None = None,
        default: bool = False,
    ) -> Self:
        bands = int(matrices[2][0].max())
        tops_kw = pack(matrices[0][:bands])
        prices = pack(matrices[1][:bands])
        terms = pack(matrices[2])
        packed = {"tops_kw": tops_kw, "prices": prices, "terms": terms}
        return cls(subject=unit, day=day, slots=tuple(periods), submitted=submitted, default=default, **packed)

    @classmethod
    def of_bids(
        cls, unit: str, day: date, bids: Mapping[int, Bid], submitted: datetime | None = None, default: bool = False
    ) -> Self:
        ordered = [bids[period] for period in sorted(bids)]
        bands = max(len(bid.tops_kw) for bid in ordered)
        tops = [bid.tops_kw + bid.tops_kw[-1:] * (bands - len(bid.tops_kw)) for bid in ordered]
        prices = [bid.prices + bid.prices[-1:] * (bands - len(bid.prices)) for bid in ordered]
        terms = [(len(bid.tops_kw), *bid[2:]) for bid in ordered]
        matrices = [np.array(rows, dtype=np.int64).T for rows in (tops, prices, terms)]
        return cls.of_matrices(unit, day, sorted(bids), matrices, submitted, default)

    @staticmethod
    def key_of(unit: str, day: date, submitted: datetime | None, default: bool) -> str:
        return join_key(unit, day, submitted, "default" if default else None)

    def key(self) -> str:
        return self.key_of(self.subject, self.day, self.submitted, self.default)

    @staticmethod
    def filed_under(unit: str, default: bool) -> str:
        """Weekly defaults are indexed apart, so that the latest is found without reading every bid since."""
        return join_key(unit, "default" if default else None)

    def about(self) -> str:
        return self.filed_under(self.subject, self.default)

    def matrices(self) -> tuple[Ints, Ints, Ints]:
        columns = len(self.slots)
        return unpack(self.tops_kw, columns), unpack(self.prices, columns), unpack(self.terms, columns)

    def cells(self) -> dict[int, Bid]:
        tops, prices, terms = (matrix.T.tolist() for matrix in self.matrices())
        return {
            slot: Bid(tuple(top[: term[0]]), tuple(price[: term[0]]), *term[1:])
            for slot, top, price, term in zip(self.slots, tops, prices, terms, strict=True)
        }

    def cell_at(self, index: int) -> Bid:
        tops, prices, terms = (matrix[:, index].tolist() for matrix in self.matrices())
        return Bid(tuple(tops[: terms[0]]), tuple(prices[: terms[0]]), *terms[1:])

    def with_cells(self, cells: Mapping[int, Any]) -> Self:
        return self.of_bids(self.subject, self.day, cells, self.submitted, self.default)

    def cell_label(self, cell: Any) -> Message:
        return Bid.label(cell)

    def faults(self) -> Faults:
        """Only what cannot be held. A bid that breaks the market's rules is still a fact."""
        tops_kw, prices, terms = self.matrices()
        wrong = {
            _BAND_MW: (tops_kw < 0) | (tops_kw > MOST_MW * MILLI),
            _BAND_PRICE: abs(prices) > MOST_PRICE * MICRO,
            _TERMS: (terms[1:] < NOT_GIVEN) | (terms[1:] > MOST_MW * MILLI),
            _BAND_COUNT: (terms[:1] < 1) | (terms[:1] > MOST_BANDS),
        }
        return [(int(i), cause) for cause, mask in wrong.items() if mask.any() for i in np.flatnonzero(mask.any(0))]
