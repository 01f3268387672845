"""What a plant is paid for energy outside the market (C45 Art. 97-100; model contract, App. V, III.2.3(c))."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from domain.exact import ABSENT, MICRO, Ints, Mask, product, rounded, scaled, sum_groups, times
from domain.facts.values import MOST_PRICE
from domain.messages import Message
from projections.settlement import missing
from projections.settlement.inputs import Inputs, or_else, or_zero
from projections.settlement.operating_day import OperatingDay

_UNPRICED_TEST = Message(
    "notice.unpriced_test", "A test has no price and its plant no variable_price, so the contract price is used"
)
_UNPRICED_CONFIGURATION = Message(
    "notice.unpriced_configuration",
    "An event of single cycle or another fuel has no price, so the contract price is used",
)
_SEVERAL_CONFIGURATIONS = Message(
    "notice.several_configurations",
    "Events of single cycle or another fuel have different prices, so that of the last to start is used",
)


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


class _TestPrices(NamedTuple):
    by_unit: Ints
    by_plant: Ints


def pay_out_of_market(day: OperatingDay) -> OutOfMarket:
    inputs = day.inputs
    roster = inputs.roster
    qout = np.where(day.participation.in_market, 0, day.metered.generated)
    payable = roster.charged & (qout > 0)

    # The energy of a test has its own price.
    test_prices = _test_prices(inputs, payable)
    unit_test_kwh = day.metered.qmq * (test_prices.by_unit != ABSENT)
    plant_test_kwh = qout * (test_prices.by_plant != ABSENT)
    qtest = roster.by_plant(unit_test_kwh) + plant_test_kwh
    rtest = _pay_tests(inputs, unit_test_kwh, plant_test_kwh, test_prices)

    # The rest is paid at the contract's price.
    untested = payable & (qout > qtest)
    configuration_price = _configuration_prices(inputs, untested)
    contract_price = inputs.parameter("contract_price", roster.plant_ids, untested & (configuration_price == ABSENT))
    price = or_else(configuration_price, contract_price)
    return OutOfMarket(
        charged=roster.charged,
        qout=qout,
        qtest=qtest,
        unit_test_price=test_prices.by_unit,
        plant_test_price=test_prices.by_plant,
        configuration_price=configuration_price,
        rtest=rtest,
        rout=rtest + times((qout - qtest) * payable, price, inputs.interpretations.halves_to_even),
    )


def _pay_tests(inputs: Inputs, unit_kwh: Ints, plant_kwh: Ints, prices: _TestPrices) -> Ints:
    """Rounded once for each plant."""
    roster = inputs.roster
    terms = len(roster.units) + 2
    of_units = product(unit_kwh, or_zero(prices.by_unit), terms=terms)
    of_plants = product(plant_kwh, or_zero(prices.by_plant), terms=terms)
    value = sum_groups(of_units, roster.plant_of, len(roster.plants)) + of_plants
    return rounded(value, MICRO, inputs.interpretations.halves_to_even)


def _test_prices(inputs: Inputs, payable: Mask) -> _TestPrices:
    """The test's own price, else the plant's variable price, else its contract price."""
    roster = inputs.roster
    plants = roster.plant_ids
    stated = _stated_test_prices(inputs)
    unit_on_test = inputs.events.on_units(roster, "test") & payable[roster.plant_of]
    plant_on_test = inputs.events.on_subjects(plants, "test") & payable & ~roster.has_units
    unstated = roster.by_plant(unit_on_test & (stated.by_unit == ABSENT)) > 0
    unstated |= plant_on_test & (stated.by_plant == ABSENT)
    variable_price = roster.values("variable_price", plants)
    at_contract_price = unstated & (variable_price == ABSENT)
    inputs.notice(_UNPRICED_TEST, plants, at_contract_price)
    usual = or_else(variable_price, inputs.parameter("contract_price", plants, at_contract_price))
    return _TestPrices(
        by_unit=np.where(unit_on_test, or_else(stated.by_unit, usual[roster.plant_of]), ABSENT),
        by_plant=np.where(plant_on_test, or_else(stated.by_plant, usual), ABSENT),
    )


def _stated_test_prices(inputs: Inputs) -> _TestPrices:
    """A unit's own test wins over its plant's, and a later test over an earlier."""
    roster = inputs.roster
    by_unit = np.full((len(roster.units), inputs.day.periods), ABSENT, np.int64)
    by_plant = np.full((len(roster.plants), inputs.day.periods), ABSENT, np.int64)
    for test in sorted(inputs.events.of("test"), key=lambda test: (test.subject in roster.unit_row, test.start)):
        if test.price is None:
            continue
        periods = inputs.events.touched(test)
        units = [row for row, unit in enumerate(roster.units) if test.subject in (unit.unit, unit.plant)]
        by_unit[units, periods] = scaled(test.price)
        if test.subject in roster.plant_row:
            by_plant[roster.plant_row[test.subject], periods] = scaled(test.price)
    return _TestPrices(by_unit, by_plant)


def _configuration_prices(inputs: Inputs, payable: Mask) -> Ints:
    """The contract's price for running in single cycle or on another fuel, as the event gives it (D23 Art. 51(4))."""
    roster = inputs.roster
    kinds = inputs.rulebook.paid_at_own_price
    prices = np.full(payable.shape, ABSENT, np.int64)
    several = np.zeros(payable.shape, np.bool_)
    for event in sorted(inputs.events.of(*kinds), key=lambda event: (event.start, event.event)):
        row = roster.plant_of_subject.get(event.subject)
        if row is None or event.price is None:
            continue
        if event.price > MOST_PRICE:
            inputs.gaps.add(missing.event_price(event.event, MOST_PRICE), event.subject)
            continue
        cells = row, inputs.events.touched(event)
        several[cells] |= (prices[cells] != ABSENT) & (prices[cells] != scaled(event.price))
        prices[cells] = scaled(event.price)
    unpriced = inputs.events.on_plants(roster, *kinds) & (prices == ABSENT)
    inputs.notice(_UNPRICED_CONFIGURATION, roster.plant_ids, unpriced & payable)
    inputs.notice(_SEVERAL_CONFIGURATIONS, roster.plant_ids, several & payable)
    return np.where(payable, prices, ABSENT)
