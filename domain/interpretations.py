"""The points on which the law can be read more than one way, each switched by a dated parameter of the market."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_type_hints

Ratios = Literal["percent", "fraction", "exact"]
Remainder = Literal["last", "largest", "running"]

_RATIO_DECIMALS = {"percent": 5, "fraction": 3, "exact": 6}


@dataclass(frozen=True)
class Interpretations:
    """Those in force on a day. Articles are those of Circular 16/2025. A rulebook has its own ratios and remainder."""

    ratios: Ratios  # whether the three decimals of X1 and X2 are a percentage's (App. III Art. 3)
    remainder: Remainder  # which unit takes the rest of the meter (App. III Art. 2(4))
    qdu: Literal["unit", "plant"] = "unit"  # Art. 88(2) names the plant's Qdu and works a unit's
    qcon: Literal["above", "net"] = "above"  # whether time below S counts against time above it (Art. 88(4))
    pcon: Literal["peak", "mean"] = "peak"  # which band the added energy belongs to (Art. 90)
    hours_72: Literal["next_period", "same_period"] = "next_period"  # App. III Art. 31(1) against Art. 46(1)
    ramp: Literal["second", "minute"] = "second"  # Art. 88(2)(a) gives times in minutes
    qdd: Literal["rounded", "exact"] = "rounded"  # whether Qdd is rounded before it is used
    money: Literal["unit", "plant"] = "unit"  # whether each unit's payment is rounded
    halves: Literal["away", "even"] = "away"  # which way a half goes
    alternatives: Mapping[str, str] = field(default_factory=dict)  # each parameter that is not at its default

    @property
    def ratio_decimals(self) -> int:
        """Those of a worked x1 or X2, as a fraction."""
        return _RATIO_DECIMALS[self.ratios]

    @property
    def halves_to_even(self) -> bool:
        return self.halves == "even"

    def value_of(self, parameter: str) -> str:
        return str(getattr(self, _FIELD_OF[parameter]))

    def switched(self, recorded: Callable[[str], str | None]) -> "Interpretations":
        """These defaults, with the value that is on record for each parameter that has one."""
        stated = {name: recorded(name) for name in _FIELD_OF}
        alternatives = {name: value for name, value in stated.items() if value and value != self.value_of(name)}
        fields: dict[str, Any] = {_FIELD_OF[name]: value for name, value in alternatives.items()}
        return replace(self, alternatives=alternatives, **fields)


_FIELD_OF = {
    "reading_qdu": "qdu",
    "reading_qcon": "qcon",
    "reading_pcon": "pcon",
    "reading_72_hours": "hours_72",
    "reading_ramp": "ramp",
    "reading_ratios": "ratios",
    "reading_remainder": "remainder",
    "reading_qdd": "qdd",
    "reading_money": "money",
    "reading_halves": "halves",
}
CHOICES: dict[str, Any] = {name: get_type_hints(Interpretations)[own] for name, own in _FIELD_OF.items()}
"""For each parameter, the Literal of its values."""
