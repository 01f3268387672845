"""Who takes part in the market, and with what plants, units and meters."""

from decimal import Decimal
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from domain.errors import Invalid
from domain.facts.fact import Record
from domain.facts.values import Day, Id, LossFactor, MeterFactor, OptionalId, Power, Text, require_in_order
from domain.market_time import FIRST_DAY, LAST_DAY, Span
from domain.messages import Message

Role = Literal["generator", "buyer", "single_buyer", "customer", "operator"]
Technology = Literal[
    "coal", "gas", "oil", "hydro", "small_reservoir_hydro", "wind", "solar", "biomass", "storage", "import"
]
ROLES = ("generator", "buyer", "single_buyer", "customer", "operator")
THERMAL = ("coal", "gas", "oil")
SMALL_HYDRO = "small_reservoir_hydro"
HYDRO = ("hydro", SMALL_HYDRO)
BIDDING = (*THERMAL, *HYDRO)


class ParticipantRegistered(Record):
    KIND = "participants"
    KEY = ("participant",)

    participant: Id
    name: Text
    role: Role
    tax_code: Text = ""
    address: Text = ""


class Dated(Record):
    """A registration that may have several versions. On a day, the one that began last holds, until its `valid_to`."""

    valid_from: Day | None = None
    valid_to: Day | None = None

    @model_validator(mode="after")
    def _runs_forwards(self) -> Self:
        require_in_order(self, "valid_from", "valid_to")
        return self

    def validity(self) -> Span:
        return Span(self.valid_from or FIRST_DAY, self.valid_to or LAST_DAY)


class PlantRegistered(Dated):
    KIND = "plants"
    KEY = ("plant", "valid_from")
    REFERS: ClassVar = {"owner": ROLES}

    plant: Id
    name: Text
    owner: Id
    technology: Technology
    participation: Literal["direct", "indirect", "dppa"]
    contract: Literal["single_buyer", "allocated", "buyers"] | None
    k: LossFactor = Decimal(1)
    embedded: bool = False

    @model_validator(mode="after")
    def _can_be_settled(self) -> Self:
        if self.contract is None and not self.embedded:
            raise Invalid(
                Message("plant.no_contract", "contract is empty, which only a plant with embedded = yes may leave it")
            )
        if self.technology in ("storage", "import") and self.participation != "indirect":
            raise Invalid(
                Message(
                    "plant.must_be_indirect",
                    "a plant of technology {technology} must have participation = indirect",
                    technology=self.technology,
                )
            )
        if self.embedded and self.participation != "indirect":
            raise Invalid(
                Message(
                    "plant.embedded_is_indirect",
                    "an embedded plant is outside the market, so it must have participation = indirect",
                )
            )
        return self

    @property
    def bids(self) -> bool:
        """Whether it is of a kind whose units bid. The parameter `takes_price` can still excuse a hydro plant."""
        return self.participation == "direct" and self.technology in BIDDING


class UnitRegistered(Dated):
    KIND = "units"
    KEY = ("unit", "valid_from")
    REFERS: ClassVar = {"plant": ("plant",)}

    unit: Id
    plant: Id
    installed_mw: Power
    ramp_up: Power
    ramp_down: Power
    name: Text = ""


class MeterRegistered(Dated):
    KIND = "meters"
    KEY = ("meter", "valid_from")
    REFERS: ClassVar = {"subject": ("plant", "unit", "buyer", "customer"), "backs_up": ("meter",)}

    meter: Id
    subject: Id
    role: Literal["main", "terminal", "backup", "auxiliary", "steam_turbine", "private_wire"]
    factor: MeterFactor = Decimal(1)
    backs_up: OptionalId = ""
    node: OptionalId = ""

    @model_validator(mode="after")
    def _counts(self) -> Self:
        if not self.factor:
            raise Invalid(Message("meter.zero_factor", "factor is 0, which would turn every reading into zero"))
        return self
