"""A contract's price terms, the indices that move them, and its foreign loan."""

from decimal import Decimal
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from domain.errors import Invalid
from domain.facts.fact import Record
from domain.facts.values import Amount, Day, Id, Price, Share
from domain.market_time import Span
from domain.messages import Message
from domain.planning.keys import AboveZero, Multiple, OfPlantFrom, OfPlantMonth, OfPlantYear, SignedShare, Year

FUELS = ("main_fuel", "secondary_fuel", "transport")
_NEEDS = Message("price_terms.needs", "{given} needs {needed}")


class PriceTermsAgreed(OfPlantFrom):
    """Each `…_part` is in đ/kWh in the base year. A hydro plant leaves out those from `commercial_date` on."""

    KIND = "price_terms"

    base_year: Year
    maintenance_part: Price
    labour_part: Price
    labour_index: Literal["minimum_wage", "cpi"]
    base_wage: AboveZero | None = None
    escalation: Share = Decimal("0.025")
    commercial_date: Day | None = None
    efficiency_decay: Share | None = None
    main_fuel_part: Price | None = None
    base_main_fuel_price: AboveZero | None = None
    secondary_fuel_part: Price | None = None
    base_secondary_fuel_price: AboveZero | None = None
    other_variable_part: Price | None = None
    transport_part: Price | None = None
    base_transport_price: AboveZero | None = None
    model: Literal["c45", "c12"] | None = None  # the circular whose model contract was signed

    @model_validator(mode="after")
    def _each_index_has_its_base(self) -> Self:
        if self.labour_index == "minimum_wage" and self.base_wage is None:
            raise Invalid(_NEEDS.filled(given="labour_index = minimum_wage", needed="base_wage"))
        for fuel in FUELS:
            if getattr(self, f"{fuel}_part") and getattr(self, f"base_{fuel}_price") is None:
                raise Invalid(_NEEDS.filled(given=f"{fuel}_part", needed=f"base_{fuel}_price"))
        return self


class FixedPriceAgreed(OfPlantYear):
    KIND = "fixed_prices"

    fixed_price: Price


class FuelPriced(OfPlantMonth):
    """In the units of the base prices in `price_terms`."""

    KIND = "fuel_prices"

    main_fuel_price: Amount
    secondary_fuel_price: Amount | None = None
    transport_price: Amount | None = None
    heat_rate_factor: Annotated[Multiple, Field(gt=0)] = Decimal(1)  # kHR


class MinimumWageSet(OfPlantFrom):
    """The wage of the plant's region, in đồng a month."""

    KIND = "minimum_wages"

    minimum_wage: AboveZero


class ConsumerPricesPublished(Record):
    """The year's index against that of the year before, as a fraction."""

    KIND = "consumer_prices"
    KEY = ("year",)

    year: Year
    cpi_change: SignedShare

    def about(self) -> str:
        return ""


class PrincipalScheduled(OfPlantYear):
    KIND = "loan_schedules"

    scheduled_usd: Amount
    base_exchange_rate: AboveZero


class PrincipalRepaid(Record):
    """In dollars, at the base rate of `loan_schedules`; or in the `currency` named, at the row's own base rate."""

    KIND = "loan_repayments"
    KEY = ("repayment",)
    REFERS: ClassVar = {"plant": ("plant",)}

    repayment: Id
    plant: Id
    date: Day
    repaid_usd: Amount | None = None
    exchange_rate: AboveZero
    currency: Id | None = None
    repaid_amount: Amount | None = None
    base_exchange_rate: AboveZero | None = None

    @model_validator(mode="after")
    def _is_in_one_currency(self) -> Self:
        other_currency = (self.currency, self.repaid_amount, self.base_exchange_rate)
        if any((cell is None) == (self.repaid_usd is None) for cell in other_currency):
            raise Invalid(
                Message(
                    "repayment.one_currency",
                    "give either repaid_usd, or all of currency, repaid_amount and base_exchange_rate",
                )
            )
        return self

    def about(self) -> str:
        return self.plant

    def market_days(self) -> Span:
        return Span.of_day(self.date)


CONTRACT_TABLES = (
    PriceTermsAgreed,
    FixedPriceAgreed,
    FuelPriced,
    MinimumWageSet,
    ConsumerPricesPublished,
    PrincipalScheduled,
    PrincipalRepaid,
)
