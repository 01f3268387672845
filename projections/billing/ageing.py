"""What each party owes each other, by how long it is overdue."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field

from projections.billing.books import Balance

BANDS = ("not_due", "days_1_30", "days_31_60", "days_61_90", "over_90_days")
_LAST_DAY_OF_BAND = (0, 30, 60, 90)


@dataclass
class Ageing:
    """The bands split the principal that is not withheld. Amounts are negative where the seller owes."""

    seller: str
    buyer: str
    bands: dict[str, int] = field(default_factory=lambda: dict.fromkeys(BANDS, 0))
    withheld: int = 0
    interest: int = 0

    @property
    def total(self) -> int:
        return sum(self.bands.values()) + self.withheld + self.interest


def ageing(balances: Iterable[Balance]) -> list[Ageing]:
    pairs: dict[tuple[str, str], Ageing] = {}
    for balance in balances:
        pair = balance.invoice.seller, balance.invoice.buyer
        row = pairs.setdefault(pair, Ageing(*pair))
        band = BANDS[bisect_left(_LAST_DAY_OF_BAND, balance.days_overdue)]
        row.bands[band] += balance.payable - balance.interest
        row.bands["not_due"] += balance.covered
        row.withheld += balance.withheld
        row.interest += balance.interest
    return [pairs[pair] for pair in sorted(pairs)]
