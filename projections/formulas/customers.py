"""A direct-purchase customer's energy and charges in a period, over the grid and over a private wire."""

from collections.abc import Iterable
from decimal import Decimal

import numpy as np

from domain.exact import ABSENT, Ints, scaled
from domain.messages import Message, label
from projections.formulas.expression import FACTOR, Across, Choice, Figure, Noted, Rounded
from projections.formulas.functions import ZERO, first, least, on, part_of, positive, unless, when
from projections.formulas.metering import generated
from projections.formulas.prices import cfmp, fmp, loss_factor
from projections.formulas.scopes import CONTRACT, CONTRACTS, CUSTOMER, WIRE
from projections.settlement.day import SettledDay


def _by_contract(terms: Iterable[Decimal | None]) -> Ints:
    return np.array([[ABSENT if term is None else scaled(term)] for term in terms], np.int64)


def _retail_prices(day: SettledDay) -> Ints:
    no_tariff = [ABSENT] * day.inputs.day.periods
    return np.array([[scaled(window.price) for window in own] or no_tariff for own in day.customers.windows], np.int64)


reading = CUSTOMER.energy("main reading", "Q", label("Main reading"), lambda day: day.customers.reading.kwh)
qkh = CUSTOMER.energy("qkh", "Qkh", label("Consumption"), lambda day: day.customers.qkh).worked(
    "customer", positive(reading)
)
kpp = Figure(CUSTOMER, "kpp", "kpp", FACTOR, label("Distribution loss factor"), lambda day: day.customers.kpp)
share = Figure(
    CONTRACT,
    "share",
    "share",
    FACTOR,
    label("Share of the plant's output"),
    lambda day: _by_contract(contract.share for contract in day.customers.forwards.contracts),
)
suspended = CONTRACT.condition(
    Message("why.suspended", "the contract is suspended"), lambda day: ~day.customers.forwards.live, topic="customer"
)
unmetered = CUSTOMER.condition(
    Message("why.unmetered", "the customer has no meter in this ledger"), lambda day: ~day.customers.metered
)
published_term = CONTRACT.energy(
    "allocated_kwh", "allocated_kwh", label("Published delivered energy"), lambda day: day.customers.forwards.allocated
)
term_is_published = CONTRACT.condition(
    Message("why.term_published", "the contract's delivered energy is published"),
    lambda day: day.customers.forwards.allocated != ABSENT,
)
_delivered = when(term_is_published, published_term, Rounded(generated * share / (loss_factor * kpp)))
term = CONTRACT.energy(
    "qm of {name}", "Qm_c", label("Generation delivered under the contract"), lambda day: day.customers.forwards.term
).worked("customer", unless(suspended, unmetered, then=_delivered))
qm = CUSTOMER.energy("qm", "Qm", label("Generation delivered"), lambda day: day.customers.qm).worked(
    "customer", Across(CONTRACTS, term)
)
qkhhc = CUSTOMER.energy("qkhhc", "Qkhhc", label("Matched consumption"), lambda day: day.customers.qkhhc).worked(
    "customer", least(qkh, qm)
)

service_charge = CUSTOMER.parameter("dppa_service_charge", label("Rate of the service charge"))
balancing_charge = CUSTOMER.parameter("dppa_balancing_charge", label("Rate of the balancing charge"))
retail_price = CUSTOMER.price("retail price", "P_bl", label("Retail price"), _retail_prices)
cdn = CUSTOMER.money("cdn", "Cdn", label("Matched energy at the market price"), lambda day: day.customers.cdn).worked(
    "customer", on(qkhhc, Rounded(qkhhc * cfmp * kpp))
)
cdppa = CUSTOMER.money("cdppa", "Cdppa", label("Power system service charge"), lambda day: day.customers.cdppa).worked(
    "customer", on(qkhhc, Rounded(qkhhc * service_charge))
)
ccl = CUSTOMER.money("ccl", "Ccl", label("Balancing charge"), lambda day: day.customers.ccl).worked(
    "customer", on(qkhhc, Rounded(qkhhc * balancing_charge))
)
_ALL_MATCHED = Noted(ZERO, Message("why.all_matched", "all of its energy was matched"))
cbl = CUSTOMER.money("cbl", "Cbl", label("Energy at the retail price"), lambda day: day.customers.cbl).worked(
    "customer", Choice(qkh <= qkhhc, _ALL_MATCHED, Rounded((qkh - qkhhc) * retail_price), is_shortcut=True)
)

by_matching = CONTRACT.condition(
    Message("why.matched", "the contract's volume is the energy matched"),
    lambda day: day.customers.forwards.having_volume("matched"),
)
as_produced = CONTRACT.condition(
    Message("why.produced", "the contract is paid as produced"),
    lambda day: day.customers.forwards.having_volume("produced"),
)
published_qc = CONTRACT.energy(
    "matched_kwh", "matched_kwh", label("Published matched energy"), lambda day: day.customers.forwards.matched
)
qc_is_published = CONTRACT.condition(
    Message("why.matched_published", "the contract's matched energy is published"),
    lambda day: day.customers.forwards.matched != ABSENT,
)
scheduled_qc = CONTRACT.energy(
    "scheduled qc", label("R(as recorded)"), label("Recorded contract quantity"), lambda day: day.customers.forwards.qc
)
_SEVERAL_PLANTS = Message(
    "interpretation.volume", "The decree leaves the volume to the parties, and does not speak of several plants."
)
_matched = Noted(part_of(qkhhc, term, CONTRACTS), interpretation=_SEVERAL_PLANTS)
_volume = first(
    (by_matching, when(qc_is_published, published_qc, _matched)),
    (as_produced, Rounded(generated * share)),
    otherwise=scheduled_qc,
)
contract_qc = CONTRACT.energy(
    "qc of {name}", "Qc", label("Contract quantity"), lambda day: day.customers.forwards.qc
).worked("forward", unless(suspended, then=_volume))
strike_price = CONTRACT.price(
    "strike_price",
    "strike_price",
    label("Strike price"),
    lambda day: _by_contract(contract.strike_price for contract in day.customers.forwards.contracts),
)
_NO_RC = Message(
    "interpretation.suspended", "A suspended contract has no rc, and an intervention counts as a suspension."
)
contract_rc = CONTRACT.money(
    "rc of {name}", "Rc", label("Contract difference"), lambda day: day.customers.forwards.rc
).worked("forward", when(suspended, Noted(ZERO, None, _NO_RC), Rounded((strike_price - fmp) * contract_qc)))
rc = CUSTOMER.money("rc", "Rc", label("Contract difference"), lambda day: day.customers.rc).worked(
    "customer", Across(CONTRACTS, contract_rc)
)

wire_reading = WIRE.energy(
    "reading", "Q", label("Meter reading"), lambda day: np.array([sale.reading.kwh[0] for sale in day.wires])
)
wire_kwh = WIRE.energy("kwh", "kwh", label("Energy"), lambda day: np.array([sale.kwh for sale in day.wires])).worked(
    "private_wire", positive(wire_reading)
)
wire_price = WIRE.price("price", "price", label("Price"), lambda day: np.array([[sale.price] for sale in day.wires]))
private_wire = WIRE.money(
    "private_wire",
    "private_wire",
    label("Energy over a private wire"),
    lambda day: np.array([sale.amount for sale in day.wires]),
).worked("private_wire", Rounded(wire_kwh * wire_price))
