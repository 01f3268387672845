"""Direct power purchase, over the national grid (Decree 57, Art. 12-18) or a private wire (Art. 6)."""

from typing import Annotated, ClassVar, Literal, Self, get_args

from pydantic import Field, model_validator

from domain.errors import Invalid
from domain.facts.fact import Record, unstored
from domain.facts.values import ClockTime, Day, Energy, Id, Money, Month, OptionalId, Price, Share, require_in_order
from domain.market_time import LAST_DAY, Span
from domain.messages import Message

DAY_MINUTES = 24 * 60
WEEKDAYS = {"all": range(7), "mon-sat": range(6), "sun": range(6, 7)}


Year = Annotated[int, Field(ge=1990, le=2099)]
TimeOfUse = Literal["normal", "off_peak", "peak"]
BANDS: tuple[TimeOfUse, ...] = ("normal", "off_peak", "peak")


AMENDABLE_TERMS = ("share", "strike_price")
"""These are also parameters, whose subject is a contract."""


class ForwardContractSigned(Record):
    KIND = "dppa_contracts"
    KEY = ("contract",)
    REFERS: ClassVar = {"plant": ("plant",), "customer": ("customer",)}

    contract: Id
    plant: Id
    customer: Id
    share: Share | None = None  # each side gives only the terms that it knows
    strike_price: Price | None = None
    volume: Literal["scheduled", "matched", "produced"] | None = None
    valid_from: Day
    valid_to: Day | None = None

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        require_in_order(self, "valid_from", "valid_to")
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
    band: TimeOfUse | None = None  # where it is not given, the cheapest is off-peak and the dearest peak

    def minutes(self) -> list[int]:
        """The minutes of the day that it covers."""
        start, end = (int(clock[:2]) * 60 + int(clock[3:]) for clock in (self.start, self.end))
        return [minute % DAY_MINUTES for minute in range(start, end if end > start else end + DAY_MINUTES)]


class LossRatesPublished(Record):
    """A supplier's distribution losses in a year. They give kpp two years later (Art. 16(3))."""

    KIND = "loss_rates"
    KEY = ("supplier", "year")
    REFERS: ClassVar = {"supplier": ("buyer", "single_buyer")}

    supplier: Id
    year: Year
    high_voltage_loss: Share
    medium_voltage_loss: Share

    @model_validator(mode="after")
    def _are_fractions(self) -> Self:
        if 2 * max(self.high_voltage_loss, self.medium_voltage_loss) > 1:
            raise Invalid(
                Message("loss_rates.not_fraction", "a loss is over 50%; rates are fractions, so 0.0085 is 0.85%")
            )
        return self


class TimeOfUseRegistersRead(Record):
    """What a customer's three registers advanced by in a month (Art. 16(5))."""

    KIND = "time_of_use_registers"
    KEY = ("customer", "month")
    REFERS: ClassVar = {"customer": ("customer",)}

    customer: Id
    month: Month
    normal_kwh: Energy
    off_peak_kwh: Energy
    peak_kwh: Energy

    def market_days(self) -> Span:
        return Span.parse(self.month)


class PrivateWireAgreed(Record):
    """A sale over a line of the parties' own. The plant's `main` meter, if it has one, reads its surplus."""

    KIND = "private_wires"
    KEY = ("wire",)
    REFERS: ClassVar = {
        "plant": ("plant",),
        "customer": ("customer",),
        "meter": ("meter",),
        "surplus_buyer": ("single_buyer", "buyer", "customer"),
    }

    wire: Id
    plant: Id
    customer: Id
    meter: Id
    agreed_price: Price
    valid_from: Day
    valid_to: Day | None = None
    surplus: Literal["agreed", "rooftop_to_grid", "rooftop_to_zone"] | None = None  # Art. 6(2), (3) and (4)
    surplus_buyer: OptionalId = ""
    surplus_price: Price | None = None
    signed: Day | None = unstored(None)  # this and the next are for its report (Art. 28(1))
    agreed_kwh: Energy | None = unstored(None)

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        require_in_order(self, "valid_from", "valid_to")
        if bool(self.surplus) != bool(self.surplus_buyer):
            raise Invalid(Message("wire.surplus_buyer", "give both surplus and surplus_buyer, or neither"))
        if (self.surplus in ("agreed", "rooftop_to_zone")) != (self.surplus_price is not None):
            raise Invalid(
                Message(
                    "wire.surplus_price",
                    "surplus_price is needed where surplus is agreed or rooftop_to_zone, and only there",
                )
            )
        return self

    def validity(self) -> Span:
        return Span(self.valid_from, self.valid_to or LAST_DAY)


CostComponent = Literal[
    "bot_plants", "indirect_plants", "strategic_hydro", "ancillary_services", "other", "not_yet_trading",
    "audited_accounts",
]  # fmt: skip
COMPONENTS: tuple[CostComponent, ...] = get_args(CostComponent)
_OF_PLANTS = ("bot_plants", "indirect_plants", "strategic_hydro", "not_yet_trading")


class BalancingCostReported(Record):
    """A cost behind a year's balancing charge (App. IV). `at_fmp` is what the output it paid for was worth."""

    KIND = "balancing_costs"
    KEY = ("year", "component", "plant")
    REFERS: ClassVar = {"plant": ("plant",)}

    year: Year
    component: CostComponent
    plant: OptionalId = ""
    cost: Money
    at_fmp: Money | None = None

    @model_validator(mode="after")
    def _can_be_netted(self) -> Self:
        if self.component in _OF_PLANTS and self.cost and not self.plant and self.at_fmp is None:
            raise Invalid(
                Message(
                    "balancing_cost.needs_worth",
                    "{component} is net of output at FMP, so give at_fmp, or the plant to work it from",
                    component=self.component,
                )
            )
        return self

    def about(self) -> str:
        return self.plant


class RetailSalesReported(Record):
    KIND = "retail_sales"
    KEY = ("supplier", "month")
    REFERS: ClassVar = {"supplier": ("buyer", "single_buyer")}

    supplier: Id
    month: Month
    sales_kwh: Energy

    def market_days(self) -> Span:
        return Span.parse(self.month)


DIRECT_PURCHASE_TABLES: tuple[type[Record], ...] = (
    ForwardContractSigned,
    TariffWindowSet,
    LossRatesPublished,
    TimeOfUseRegistersRead,
    PrivateWireAgreed,
    BalancingCostReported,
    RetailSalesReported,
)
