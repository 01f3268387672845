"""Direct power purchase over the national grid (Decree 57, Art. 12-18)."""

from typing import ClassVar, Literal, Self

from pydantic import model_validator

from domain.facts.fact import Record
from domain.facts.values import ClockTime, Day, Id, Price, Share
from domain.market_time import LAST_DAY, Span

DAY_MINUTES = 24 * 60
WEEKDAYS = {"all": range(7), "mon-sat": range(6), "sun": range(6, 7)}


class ForwardContractSigned(Record):
    KIND = "dppa_contracts"
    KEY = ("contract",)
    REFERS: ClassVar = {"plant": ("plant",), "customer": ("customer",)}

    contract: Id
    plant: Id
    customer: Id
    share: Share
    strike_price: Price
    volume: Literal["scheduled", "matched"]
    valid_from: Day
    valid_to: Day | None = None

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        if self.valid_to and self.valid_to < self.valid_from:
            raise ValueError("valid_to is before valid_from")
        return self

    def validity(self) -> Span:
        return Span(self.valid_from, self.valid_to or LAST_DAY)


class TariffWindowSet(Record):
    """The retail price between two times of day. A window whose end is not after its start runs over midnight."""

    KIND = "retail_tariffs"
    KEY = ("tariff", "valid_from", "days", "start")

    tariff: Id
    valid_from: Day
    days: Literal["all", "mon-sat", "sun"]
    start: ClockTime
    end: ClockTime
    price: Price

    def minutes(self) -> list[int]:
        """The minutes of the day that it covers."""
        start, end = (int(clock[:2]) * 60 + int(clock[3:]) for clock in (self.start, self.end))
        return [minute % DAY_MINUTES for minute in range(start, end if end > start else end + DAY_MINUTES)]


DIRECT_PURCHASE_TABLES: tuple[type[Record], ...] = (ForwardContractSigned, TariffWindowSet)
