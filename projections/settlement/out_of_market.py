"""What a plant is paid for energy outside the market (C45 Art. 97-100; model contract, App. V, III.2.3(c))."""

from dataclasses import dataclass

import numpy as np

from domain.exact import ABSENT, MICRO, Ints, Mask, product, rounded, scaled, sum_groups, times
from domain.facts.values import MOST_PRICE
from projections.settlement.inputs import Inputs, or_zero
from projections.settlement.metered import Metered
from projections.settlement.participation import Participation


@dataclass(frozen=True)
class OutOfMarket:
    """By plant. A test's price is ABSENT where there is no test."""

    charged: Mask  # an indirect plant with no contract price is here for its energy only
    qout: Ints
    qtest: Ints
    unit_test_price: Ints
    plant_test_price: Ints  # for a plant with no units
    configuration_price: Ints  # what stands for the contract price, or ABSENT
    rtest: Ints
    rout: Ints


def out_of_market(inputs: Inputs, standing: Participation, energy: Metered) -> OutOfMarket:
    roster, plants, plant_of = inputs.roster, inputs.roster.plant_ids, inputs.roster.plant_of
    unpriced = roster.values("contract_price", plants) == ABSENT
    charged = ~(roster.having("participation", "indirect") & unpriced) & ~roster.having("contract", None)
    qout = np.where(standing.in_market, 0, energy.generated)
    paid = charged & (qout > 0)
    unit_price, plant_price = _test_prices(inputs, paid)
    by_unit, whole = energy.qmq * (unit_price != ABSENT), qout * (plant_price != ABSENT)
    terms = len(plant_of) + 2
    value = sum_groups(product(by_unit, or_zero(unit_price), terms=terms), plant_of, len(plants))
    to_even = inputs.interpretations.halves_to_even
    rtest = rounded(value + product(whole, or_zero(plant_price), terms=terms), MICRO, to_even)
    qtest = roster.by_plant(by_unit) + whole
    untested = paid & (qout > qtest)
    configuration_price = _configuration_prices(inputs, untested)
    by_contract = configuration_price == ABSENT
    contract_price = inputs.parameter("contract_price", plants, untested & by_contract)
    rout = rtest + times((qout - qtest) * paid, np.where(by_contract, contract_price, configuration_price), to_even)
    return OutOfMarket(charged, qout, qtest, unit_price, plant_price, configuration_price, rtest, rout)


def _configuration_prices(inputs: Inputs, paid: Mask) -> Ints:
    """The contract's price for running in single cycle or on another fuel, as the event gives it (D23 Art. 51(4))."""
    roster = inputs.roster
    kinds = inputs.rulebook.paid_at_own_price
    prices = np.full(paid.shape, ABSENT, np.int64)
    several = np.zeros(paid.shape, np.bool_)
    for event in sorted(inputs.events.of(*kinds), key=lambda event: (event.start, event.event)):
        row = roster.plant_of_subject.get(event.subject)
        if row is None or event.price is None:
            continue
        if event.price > MOST_PRICE:
            inputs.gaps.add(f"a price of at most {MOST_PRICE:,} đ/kWh on event {event.event}", event.subject)
            continue
        cells = row, inputs.events.touched(event)
        several[cells] |= (prices[cells] != ABSENT) & (prices[cells] != scaled(event.price))
        prices[cells] = scaled(event.price)
    unpriced = inputs.events.on_plants(roster, *kinds) & (prices == ABSENT)
    message = "An event of single cycle or another fuel has no price, so the contract price is used"
    inputs.notice(message, roster.plant_ids, unpriced & paid)
    message = "Events of single cycle or another fuel have different prices, so that of the last to start is used"
    inputs.notice(message, roster.plant_ids, several & paid)
    return np.where(paid, prices, ABSENT)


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
