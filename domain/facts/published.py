"""What the operator publishes to one party, in place of the other parties' facts that it was worked from."""

from typing import Any, ClassVar, Literal

from domain.exact import MICRO, unscaled
from domain.facts.fact import Fact, Faults, Record, from_zero_to, join_key, outside
from domain.facts.series import Series
from domain.facts.values import MOST_KWH, Id, Money, Month
from domain.market_time import Span
from domain.messages import Message, joined

SharedLine = Literal["uplift", "rdt", "rout", "register_difference", "other"]


class PurchaseRatiosPublished(Series):
    """X2: the share of each buyer's energy that it takes from a plant (C45 Art. 91(2))."""

    KIND = "purchase_ratios"
    SUBJECT = "plant"
    VALUE = "x2"
    SCALE = MICRO
    MOST = 1
    REFERS: ClassVar = {"subject": ("plant",)}


class SeveralSeries(Series):
    """One column of a table in which each is a series of its own. `subject` joins the row's IDS and the column."""

    SUBJECT = "series"
    SCALE = MICRO
    MOST = MOST_KWH
    IDS: ClassVar[tuple[str, ...]]
    SERIES: ClassVar[tuple[str, ...]]
    SIGNED: ClassVar[tuple[str, ...]] = ()  # those that may be negative

    @staticmethod
    def subject_of(*ids_and_column: str) -> str:
        return join_key(*ids_and_column)

    @property
    def column(self) -> str:
        return self.subject.rpartition("|")[2]

    def _id(self, name: str) -> str:
        return dict(zip(self.IDS, self.subject.split("|"), strict=False)).get(name, "")

    def cell_label(self, cell: Any) -> Message:
        return joined([self.column, unscaled(cell[0])])

    def faults(self) -> Faults:
        *ids, column = self.subject.split("|")
        if len(ids) != len(self.IDS) or not all(ids) or column not in self.SERIES:
            cause = Message("series.misnamed", "a series is named by {ids} and one of {columns}")
            return [(0, cause.filled(ids=self.IDS, columns=self.SERIES))]
        most = self.MOST * self.SCALE
        if column in self.SIGNED:
            cause = Message("series.too_large", "{column} must be from -{most:,} to {most:,}")
            return outside(self.values, -most, most, cause.filled(column=column, most=self.MOST))
        return outside(self.values, 0, most, from_zero_to(column, self.MOST))


class BuyerQuantitiesPublished(SeveralSeries):
    """A buyer's part of a plant's energy in and outside the market, and of its contract (C45 Art. 40, 91, 101(2))."""

    KIND = "buyer_quantities"
    IDS = ("buyer", "plant")
    SERIES = ("qm2_kwh", "qo_kwh", "qc_kwh")
    SIGNED = ("qm2_kwh", "qo_kwh")  # they follow the buyer's metered energy
    REFERS: ClassVar = {"buyer": ("buyer",), "plant": ("plant",)}

    @property
    def buyer(self) -> str:
        return self._id("buyer")

    @property
    def plant(self) -> str:
        return self._id("plant")


class AllocationsPublished(SeveralSeries):
    """A forward contract's part of its customer's Qm, and of its Qkhhc (N57 Art. 16, 20(3))."""

    KIND = "allocations"
    IDS = ("contract",)
    SERIES = ("allocated_kwh", "matched_kwh")
    REFERS: ClassVar = {"contract": ("contract",)}

    @property
    def contract(self) -> str:
        return self._id("contract")


class BuyerChargePublished(Record):
    """A buyer's share of one of a plant's monthly lines (C45 Art. 93, 103(2))."""

    KIND = "buyer_charges"
    KEY = ("buyer", "plant", "month", "line")
    REFERS: ClassVar = {"buyer": ("buyer",), "plant": ("plant",)}

    buyer: Id
    plant: Id
    month: Month
    line: SharedLine
    amount: Money

    def market_days(self) -> Span:
        return Span.parse(self.month)


PUBLISHED_TABLES: tuple[type[Fact], ...] = (
    PurchaseRatiosPublished,
    BuyerQuantitiesPublished,
    BuyerChargePublished,
    AllocationsPublished,
)
