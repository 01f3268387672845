"""Where planning differs between rulebooks, and the article that each step rests on."""

from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction

from domain.errors import Refusal
from domain.messages import Message, Text
from domain.rulebooks import Rulebook


@dataclass(frozen=True)
class Articles:
    alpha: Text
    agreed: str
    year: str
    month: str
    periods: str
    adjustments: str
    x1: str
    best_new_plant: str
    capacity_price: str
    thermal_cap: str
    hydro_cap: str
    market_cap: str


@dataclass(frozen=True)
class Method:
    rulebook: str
    year_ahead: bool  # months are fixed in the year's plan; otherwise that plan gives only their minimum
    highest_alpha: Fraction
    cites: Articles


METHOD_2019 = Method(
    "vwem-2019",
    year_ahead=True,
    highest_alpha=Fraction(95, 100),
    cites=Articles(
        alpha="C45 Art. 16(4)",
        agreed="C45 Art. 16(3), 29",
        year="C45 Art. 27(1)",
        month="C45 Art. 27(2)",
        periods="C45 Art. 38",
        adjustments="C45 Art. 37; D13 Art. 24-29",
        x1="C45 Art. 91(2)(a)",
        best_new_plant="C45 Art. 24",
        capacity_price="C45 Art. 26",
        thermal_cap="C45 Art. 21-22, 33-34",
        hydro_cap="C45 Art. 43",
        market_cap="C45 Art. 23(2)",
    ),
)
METHOD_2025 = Method(
    "vwem-2025",
    year_ahead=False,
    highest_alpha=Fraction(1),
    cites=Articles(
        alpha="C16 Art. 17(1)(b)",
        agreed="C16 Art. 17",
        year="C16 Art. 29",
        month="C16 Art. 39(1)-(2)",
        periods="C16 Art. 39(3)-(4)",
        adjustments="C16 Art. 38; App. III Art. 24-29",
        x1="C16 Art. 93(2)(a)",
        best_new_plant="C16 Art. 26",
        capacity_price="C16 Art. 28",
        thermal_cap="C16 Art. 23-24, 35-36",
        hydro_cap="C16 Art. 45",
        market_cap="C16 Art. 25(2)",
    ),
)
METHOD_2026 = replace(
    METHOD_2025,
    rulebook="vwem-2026",
    cites=Articles(
        alpha="C29 Art. 17(1)(b)",
        agreed="C29 Art. 17",
        year="C29 Art. 29",
        month="C29 Art. 38(1)-(2)",
        periods="C29 Art. 38(3)-(4)",
        adjustments="C29 Art. 37; C16 App. III Art. 24-29",
        x1="C29 Art. 98(2)(a)",
        best_new_plant="C29 Art. 26",
        capacity_price="C29 Art. 28",
        thermal_cap="C29 Art. 23-24, 34-35",
        hydro_cap="C29 Art. 44",
        market_cap="C29 Art. 25(2)",
    ),
)
_AMENDED_2019 = replace(
    METHOD_2019,
    highest_alpha=Fraction(1),
    cites=replace(
        METHOD_2019.cites, alpha=Message("article.alpha_amended", "C45 Art. 16(4), as amended by Circular 24/2019")
    ),
)
_METHODS = {method.rulebook: method for method in (METHOD_2019, METHOD_2025, METHOD_2026)}


def method_of(rulebook: Rulebook, day: date = date.min) -> Method:
    if rulebook.name not in _METHODS:
        raise Refusal(
            Message(
                "plan.rulebook",
                "Planning figures are not worked under {rulebook}. Import the published ones.",
                rulebook=rulebook.name,
            )
        )
    raised_on = rulebook.alpha_reaches_one_after
    if raised_on and day.replace(day=1) > raised_on:
        return _AMENDED_2019
    return _METHODS[rulebook.name]
