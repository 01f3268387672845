"""Bids as arrays: one bid, or none, for each unit and period."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import IntEnum
from typing import Self

import numpy as np

from domain.exact import Ints, Mask
from domain.facts.bids import MOST_BANDS, NOT_GIVEN, TERMS, Bid, BidSubmitted, unpack_alike
from domain.market_time import DAY_S, moment_at, second_of

_TOPS = slice(0, MOST_BANDS)
_PRICES = slice(MOST_BANDS, 2 * MOST_BANDS)
_BANDS, _RAMP_UP, _RAMP_DOWN, _PMIN, _DECLARED, _DAY, _SUBMITTED, _WEEKLY, _BASIS, _PLANES = range(
    2 * MOST_BANDS, 2 * MOST_BANDS + len(TERMS) + 5
)


class Basis(IntEnum):
    """Why this is the bid in force."""

    SUBMITTED = 0
    EARLIER_DAY = 1
    WEEKLY_DEFAULT = 2
    AT_CAP = 3
    CONTRACT = 4
    NOTHING = 5  # the unit is down
    FIT_EARLIER_DAY = 6  # the latest bid does not fit the unit's state, and this one does


@dataclass(frozen=True)
class Offers:
    """One array of planes, each unit by period, so that a bid moves from place to place in one step.

    Bands past a bid's last repeat it, and so have zero width. A cell with no bid is all zeros.
    """

    planes: Ints

    @classmethod
    def none(cls, units: int, periods: int) -> Self:
        return cls(np.zeros((_PLANES, units, periods), np.int64))

    @classmethod
    def of_nothing(cls, floor: Ints, periods: int) -> Self:
        """Bids of 0 MW that give no terms of their own."""
        offers = cls.none(len(floor), periods)
        offers.prices[:] = floor
        offers.bands[:] = 1
        offers.planes[_RAMP_UP:_DAY] = NOT_GIVEN
        return offers

    @classmethod
    def of(cls, sheets: Sequence[BidSubmitted | None], periods: int) -> Self:
        """A row for each sheet."""
        offers = cls.none(len(sheets), periods)
        _unpack(offers.planes[_TOPS], sheets, "tops_kw")
        _unpack(offers.planes[_PRICES], sheets, "prices")
        _unpack(offers.planes[_BANDS:_DAY], sheets, "terms")
        origins = np.array([_origin(sheet) for sheet in sheets], np.int64).reshape(-1, 3)
        offers.planes[_DAY:_BASIS] = origins.T[:, :, None] * offers.present
        return offers

    @property
    def tops_kw(self) -> Ints:
        """Cumulative MW, in kW: band by unit by period."""
        return self.planes[_TOPS]

    @property
    def prices(self) -> Ints:
        return self.planes[_PRICES]

    def _plane(self, index: int) -> Ints:
        plane: Ints = self.planes[index]
        return plane

    @property
    def bands(self) -> Ints:
        return self._plane(_BANDS)

    @property
    def present(self) -> Mask:
        return self.bands > 0

    @property
    def offered_kw(self) -> Ints:
        return self._plane(_TOPS.stop - 1)

    @property
    def pmin_kw(self) -> Ints:
        return self._plane(_PMIN)

    @property
    def declared_kw(self) -> Ints:
        return self._plane(_DECLARED)

    @property
    def available_kw(self) -> Ints:
        """The declared MW where the bid gives it, else its last band."""
        return np.where(self.declared_kw == NOT_GIVEN, self.offered_kw, self.declared_kw)

    @property
    def flat(self) -> Mask:
        """Every band has the same MW."""
        flat: Mask = (self.tops_kw == self.offered_kw).all(axis=0)
        return flat

    @property
    def own(self) -> Mask:
        """The unit submitted it for this very day."""
        submitted: Mask = self.basis == Basis.SUBMITTED
        return self.present & submitted

    @property
    def midnights_s(self) -> Ints:
        """The start of the day for which each bid was made."""
        return self._plane(_DAY) * DAY_S

    @property
    def submitted_s(self) -> Ints:
        """Zero for a bid with no submission time."""
        return self._plane(_SUBMITTED)

    @property
    def basis(self) -> Ints:
        return self._plane(_BASIS)

    def widths_kw(self) -> Ints:
        widths = self.tops_kw.copy()
        widths[1:] -= self.tops_kw[:-1]
        return widths

    def ramp_rates(self, registered_up: Ints, registered_down: Ints) -> tuple[Ints, Ints]:
        """The bid's rates, else the unit's own (C45 Art. 86(2)(a)). A rate of zero counts as not given."""
        up = self._plane(_RAMP_UP)
        down = self._plane(_RAMP_DOWN)
        return np.where(up > 0, up, registered_up), np.where(down > 0, down, registered_down)

    def rows(self, rows: Sequence[int] | Ints) -> "Offers":
        return Offers(self.planes[:, rows])

    def view_of(self, row: int) -> "Offers":
        """One unit's bids, not copied: a change to them changes these."""
        return Offers(self.planes[:, row : row + 1])

    def copy(self) -> "Offers":
        return Offers(self.planes.copy())

    def take(self, other: "Offers", where: Mask, basis: Basis | None = None) -> None:
        """Puts the other's bids in place of these."""
        if where.any():
            np.copyto(self.planes, other.planes, where=where)
            if basis is not None:
                self.basis[where] = basis

    def drop(self, where: Mask) -> None:
        self.planes[:, where] = 0

    def in_two_bands(self, first_kw: Ints, total_kw: Ints, first_price: Ints, second_price: Ints) -> "Offers":
        """The same ramp rates with other bands."""
        offers = self.copy()
        offers.tops_kw[0] = np.minimum(first_kw, total_kw)
        offers.prices[0] = first_price
        offers.tops_kw[1:] = total_kw
        offers.prices[1:] = second_price
        offers.bands[:] = 2
        offers.planes[[_PMIN, _DECLARED]] = NOT_GIVEN
        return offers

    def bid(self, row: int, column: int) -> Bid:
        cell = self.planes[:, row, column].tolist()
        return Bid(tuple(cell[_TOPS][: cell[_BANDS]]), tuple(cell[_PRICES][: cell[_BANDS]]), *cell[_RAMP_UP:_DAY])

    def bands_at(self, row: int, column: int) -> list[int]:
        """A cell's MW and prices, to compare with another's."""
        bands: list[int] = self.planes[: _PRICES.stop, row, column].tolist()
        return bands

    def fact_key(self, unit: str, row: int, column: int) -> str | None:
        """The key of the recorded bid that this one is, or was made from."""
        day, submitted_s, weekly = self.planes[_DAY:_BASIS, row, column].tolist()
        submitted = moment_at(submitted_s) if submitted_s else None
        return BidSubmitted.key_of(unit, date.fromordinal(day), submitted, bool(weekly)) if day else None


def _origin(sheet: BidSubmitted | None) -> tuple[int, int, int]:
    """The planes _DAY, _SUBMITTED and _WEEKLY."""
    if sheet is None:
        return 0, 0, 0
    return sheet.day.toordinal(), second_of(sheet.submitted) if sheet.submitted else 0, sheet.default


def _unpack(planes: Ints, sheets: Sequence[BidSubmitted | None], field: str) -> None:
    """Sheets that are packed alike are unpacked together, which is much quicker."""
    alike: dict[tuple[str, int, tuple[int, ...]], dict[int, str]] = {}
    for row, sheet in enumerate(sheets):
        if sheet is not None:
            packed = getattr(sheet, field)
            shape = packed[0], len(packed.rstrip("=")), sheet.slots
            alike.setdefault(shape, {})[row] = packed
    for (_, _, slots), by_row in alike.items():
        _enter(planes, list(by_row), slots, unpack_alike(list(by_row.values()), len(slots)))


def _enter(planes: Ints, rows: list[int], slots: tuple[int, ...], matrices: Ints) -> None:
    """The last band stands for any that the bid does not have."""
    cells = (rows, slice(None)) if len(slots) == planes.shape[2] else np.ix_(rows, np.array(slots) - 1)
    planes[: len(matrices), *cells] = matrices
    if len(matrices) < len(planes):
        planes[len(matrices) :, *cells] = matrices[-1]
