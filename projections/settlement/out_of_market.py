"""What a plant is paid for energy outside the market (C45 Art. 97-100; model contract, App. V, III.2.3(c))."""

from dataclasses import dataclass

import numpy as np

from domain.exact import ABSENT, MICRO, Ints, Mask, product, rounded, scaled, sum_groups, times
from projections.settlement.inputs import Inputs, or_zero
from projections.settlement.metered import Metered
from projections.settlement.standing import Standing


@dataclass(frozen=True)
class OutOfMarket:
    """By plant. A test's price is ABSENT where there is no test."""

    charged: Mask  # an indirect plant with no contract price is here for its energy only
    qout: Ints
    qtest: Ints
    unit_test_price: Ints
    plant_test_price: Ints  # for a plant with no units
    rtest: Ints
    rout: Ints


def out_of_market(inputs: Inputs, standing: Standing, energy: Metered) -> OutOfMarket:
    roster, plants, plant_of = inputs.roster, inputs.roster.plant_ids, inputs.roster.plant_of
    unpriced = roster.values("contract_price", plants) == ABSENT
    charged = ~(roster.having("participation", "indirect") & unpriced) & ~roster.having("contract", None)
    qout = np.where(standing.in_market, 0, energy.settled)
    paid = charged & (qout > 0)
    unit_price, plant_price = _test_prices(inputs, paid)
    by_unit, whole = energy.qmq * (unit_price != ABSENT), qout * (plant_price != ABSENT)
    terms = len(plant_of) + 2
    value = sum_groups(product(by_unit, or_zero(unit_price), terms=terms), plant_of, len(plants))
    rtest = rounded(value + product(whole, or_zero(plant_price), terms=terms), MICRO)
    qtest = roster.by_plant(by_unit) + whole
    contract_price = inputs.parameter("contract_price", plants, paid & (qout > qtest))
    rout = rtest + times((qout - qtest) * paid, contract_price)
    return OutOfMarket(charged, qout, qtest, unit_price, plant_price, rtest, rout)


def _test_prices(inputs: Inputs, paid: Mask) -> tuple[Ints, Ints]:
    """The test's own price, else the plant's variable price, else its contract price."""
    roster, events, plants = inputs.roster, inputs.events, inputs.roster.plant_ids
    unitless = roster.by_plant(roster.installed_kw) == 0
    own_units = np.full((len(roster.units), inputs.day.periods), ABSENT, np.int64)
    own_plants = np.full(paid.shape, ABSENT, np.int64)
    for event in sorted(events.of("test"), key=lambda event: (event.subject in roster.unit_row, event.start)):
        if event.price is not None:
            rows = [row for row, unit in enumerate(roster.units) if event.subject in (unit.unit, unit.plant)]
            own_units[rows, events.touched(event)] = scaled(event.price)
            if event.subject in roster.plant_row:
                own_plants[roster.plant_row[event.subject], events.touched(event)] = scaled(event.price)
    units = events.on_units(roster, "test") & paid[roster.plant_of]
    whole = events.on_subjects(plants, "test") & paid & unitless
    variable = roster.values("variable_price", plants)
    lacking = (variable == ABSENT) & (
        (roster.by_plant(units & (own_units == ABSENT)) > 0) | whole & (own_plants == ABSENT)
    )
    inputs.notice("A test has no price and its plant no variable_price, so the contract price is used", plants, lacking)
    usual = np.where(variable == ABSENT, inputs.parameter("contract_price", plants, lacking), variable)
    return (
        np.where(units, np.where(own_units == ABSENT, usual[roster.plant_of], own_units), ABSENT),
        np.where(whole, np.where(own_plants == ABSENT, usual, own_plants), ABSENT),
    )
