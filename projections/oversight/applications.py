"""What a forward contract's parties must be when they apply (N57 Art. 2(2), 5(2)(a))."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from domain.errors import IllegalMove, MissingFacts
from domain.exact import round_half_away
from domain.facts.direct_purchase import ForwardContractSigned
from domain.messages import Message, Option, label
from domain.procedure.articles import DECREE_57, cite
from domain.rules.direct_purchase import ARTICLE
from projections.direct_purchase.eligible import threshold_kwh, use_before
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.settlement import missing

_BARRED = Message("member.barred", "Contract {contract} cannot apply ({article}):")
_TOO_LITTLE = Message("member.too_little_use", "its customer uses {kwh:,} kWh a month, which is under {least:,}")
_NEW_CUSTOMER = Message(
    "member.new_customer",
    "{customer} has no twelve whole months of use on record before {day}. Import them, or give {option}.",
)


def require_qualified(facts: Facts, contract: ForwardContractSigned, on: date, expected_kwh: Decimal | None) -> None:
    registry = Registry(facts)
    sides = registry.sides_of(contract, max(on, contract.valid_from))
    if bars := sides.bars():
        raise IllegalMove(_BARRED.filled(contract=contract.contract, article=ARTICLE), bars)
    gaps = Findings()
    if sides.installed_mw is None:
        gaps.add(missing.UNITS, contract.plant)
    if sides.voltage_kv is None:
        gaps.add(missing.parameter("voltage_kv"), contract.customer)
    gaps.refuse(label("tell whether {contract} may apply", contract=contract.contract))

    if (year_kwh := use_before(facts, contract.customer, on)) is not None:
        mean_kwh = Fraction(year_kwh, 12)
    elif expected_kwh is not None:
        mean_kwh = Fraction(expected_kwh)
    else:
        raise MissingFacts(_NEW_CUSTOMER.filled(customer=contract.customer, day=on, option=Option("expected_kwh")))
    if mean_kwh < (least := threshold_kwh(registry, contract.customer, on)):
        shortfall = _TOO_LITTLE.filled(kwh=min(round_half_away(mean_kwh), least - 1), least=least)
        raise IllegalMove(_BARRED.filled(contract=contract.contract, article=cite(DECREE_57, "5(2)(a)")), [shortfall])


def confirmers_of(registry: Registry, contract: ForwardContractSigned, on: date) -> tuple[str, ...]:
    """The customer's supplier and the single buyer, who may be one (N57 Art. 26(3))."""
    supplier = registry.parameters.text("supplier", max(on, contract.valid_from), contract.customer) or ""
    gaps = Findings()
    if not supplier:
        gaps.add(missing.parameter("supplier"), contract.customer)
    if not registry.single_buyer:
        gaps.add(missing.SINGLE_BUYER)
    gaps.refuse(label("forward the application of {contract}", contract=contract.contract))
    return tuple(dict.fromkeys((supplier, registry.single_buyer)))
