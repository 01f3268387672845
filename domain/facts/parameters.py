"""Dated parameters: which there are, whom each is for, and what values each takes."""

from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from functools import cache
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, TypeAdapter, ValidationError, ValidationInfo, field_validator, model_validator

from domain.errors import Invalid
from domain.facts.direct_purchase import AMENDABLE_TERMS
from domain.facts.fact import Record
from domain.facts.registry import ROLES
from domain.facts.values import Amount, Day, Energy, Id, LossFactor, OptionalId, Price, Share, SignedPrice, canonical
from domain.interpretations import CHOICES
from domain.messages import Message, joined
from domain.validation import cause_of


@dataclass(frozen=True)
class Parameter:
    values: Any  # the type that a value must satisfy
    subjects: tuple[str, ...] = ()  # who may have a value of their own, besides the market
    numeric: bool = True


_PLANT = ("plant",)
_UNIT = ("unit",)
_CUSTOMER = ("customer",)
PARAMETERS = {
    "period_minutes": Parameter(Literal["30", "60"]),
    "price_cap": Parameter(Price),
    "shortage_cost": Parameter(Annotated[Price, Field(gt=0)]),
    "whole_market": Parameter(Literal["yes", "no"], numeric=False),
    "own_party": Parameter(Id, numeric=False),
    "rulebook": Parameter(Literal["vcgm-2012", "vwem-2019", "vwem-2025", "vwem-2026"], numeric=False),
    "vat_rate": Parameter(Share, ROLES),
    "x1": Parameter(Share, ("buyer",)),
    "deposit_rate": Parameter(Share, ROLES),
    "payment_days": Parameter(int, ROLES),
    "contract_price": Parameter(Price, _PLANT),
    "variable_price": Parameter(Price, _PLANT),
    "alpha": Parameter(Share, _PLANT),
    "annual_plan_kwh": Parameter(Energy, _PLANT),
    "transformer_loss": Parameter(Share, _PLANT),
    "bid_cap": Parameter(Price, _UNIT),
    "downstream_mw": Parameter(Energy, _UNIT),
    "start_cost": Parameter(Amount, _UNIT),
    "reference_cost": Parameter(Price, ("unit", "plant")),
    "group": Parameter(Id, ROLES, numeric=False),
    "bulk_supply_price": Parameter(Price, ("buyer",)),
    "supplier": Parameter(Id, _CUSTOMER, numeric=False),
    "tariff": Parameter(Id, _CUSTOMER, numeric=False),
    "kpp": Parameter(LossFactor, _CUSTOMER),
    "dppa_service_charge": Parameter(Price, _CUSTOMER),
    "dppa_balancing_charge": Parameter(SignedPrice, _CUSTOMER),
    "voltage_kv": Parameter(Energy, _CUSTOMER),
    "dppa_threshold_kwh": Parameter(Energy, _CUSTOMER),
    "price_ceiling": Parameter(Price, _PLANT),
    "agreed_price_capped": Parameter(Literal["yes", "no"], numeric=False),
    "ground_solar_ceiling": Parameter(Price),
    "last_year_mean_smp": Parameter(Price),
    "rooftop_surplus_share": Parameter(Share, _PLANT),
    "share": Parameter(Share, ("contract",)),
    "strike_price": Parameter(Price, ("contract",)),
    "takes_price": Parameter(Literal["yes", "no"], _PLANT, numeric=False),
    **{name: Parameter(choices, numeric=False) for name, choices in CHOICES.items()},
}
MOST_PAYMENT_DAYS = 3_650


@cache
def _checker(name: str) -> TypeAdapter[Any]:
    return TypeAdapter(PARAMETERS[name].values)


class ParameterSet(Record):
    """A value that holds from `valid_from` until the next one. A subject's own value wins over the market's."""

    KIND = "parameters"
    KEY = ("name", "subject", "valid_from")
    REFERS: ClassVar = {"subject": ("plant", "unit", "contract", *ROLES)}

    name: Id
    subject: OptionalId = ""
    valid_from: Day
    value: str

    def about(self) -> str:
        return self.subject

    @field_validator("name")
    @classmethod
    def _is_known(cls, name: str) -> str:
        if name not in PARAMETERS:
            unknown = Message("parameter.unknown", "no parameter has this name")
            hints = (
                Message("parameter.nearest", "did you mean {name}?", name=nearest)
                for nearest in get_close_matches(name, PARAMETERS, 1)
            )
            raise Invalid(joined([unknown, *hints], "; "))
        return name

    @model_validator(mode="after")
    def _names_its_contract(self) -> Self:
        if self.name in AMENDABLE_TERMS and not self.subject:
            message = Message("parameter.needs_contract", "{name} needs a contract as its subject", name=self.name)
            raise Invalid(message)
        return self

    @field_validator("value")
    @classmethod
    def _suits_the_parameter(cls, text: str, info: ValidationInfo) -> str:
        if (name := info.data.get("name")) is None:
            return text
        try:
            value = _checker(name).validate_python(text)
        except ValidationError as error:
            refused = Message(
                "parameter.bad_value", "for {name}: {cause}", name=name, cause=cause_of(error.errors()[0])
            )
            hint = Message("parameter.fractions", "(rates and shares are fractions: 0.08 is 8%)")
            raise Invalid(joined([refused, hint]) if PARAMETERS[name].values is Share else refused) from None
        if name == "payment_days" and not 0 <= value <= MOST_PAYMENT_DAYS:
            raise Invalid(
                Message("parameter.payment_days", "payment_days must be from 0 to {most}", most=MOST_PAYMENT_DAYS)
            )
        return canonical(value) if isinstance(value, Decimal) else str(value)
