"""The facts behind a direct-purchase customer's figures."""

from collections.abc import Callable

from domain.facts.direct_purchase import ForwardContractSigned
from domain.facts.series import ContractQuantitiesSet
from domain.messages import Message
from projections.explain.market import out_because
from projections.explain.node import Node, Owner
from projections.explain.period import Period
from projections.formulas import customers
from projections.settlement.retail import Retail


def _customer(p: Period, row: int) -> Owner:
    return Owner("customer", p.day.customers.ids[row])


def _contract(p: Period, row: int) -> Owner:
    """A contract's terms are the plant's as much as the customer's."""
    return Owner("contract", p.day.customers.forwards.contracts[row].contract)


def contract_fact(p: Period, row: int) -> Node:
    """Its row as recorded, before any amendment."""
    owner = _contract(p, row)
    signed = next(each for each in p.leaves.facts.records(ForwardContractSigned) if each.contract == owner.name)
    return p.leaves.record(signed, owner)


def contract_term(name: str) -> Callable[[Period, int], list[Node]]:
    return lambda p, row: [p.parameter(name, _contract(p, row)) or contract_fact(p, row)]


def scheduled_qc(p: Period, row: int) -> list[Node | None]:
    return [p.series(ContractQuantitiesSet, _contract(p, row).name, _contract(p, row))]


def suspension(p: Period, row: int) -> list[Node]:
    forwards = p.day.customers.forwards
    owner = _customer(p, forwards.customer_of[row])
    own = [*p.kept_out(_contract(p, row)), *p.events(owner, (owner.name,), "dppa_suspension")]
    return own or out_because(p, int(forwards.plant_of[row]))[1]


def kpp(p: Period, row: int) -> Node:
    owner = _customer(p, row)
    if recorded := p.parameter("kpp", owner):
        return recorded
    found = Retail(p.leaves.facts, p.leaves.registry).kpp(owner.name, p.date)
    assert found and found.loss_rates
    inputs = p.leaves.record(found.loss_rates), p.parameter("voltage_kv", owner), p.parameter("supplier", owner)
    formula = Message(
        "explain.kpp", "R6(1 / (1 − high-voltage loss)), and under 110 kV also ÷ (1 − medium-voltage loss)"
    )
    return p.head_of(customers.kpp, row, "customer").worked(formula, lambda: inputs)


def retail_price(p: Period, row: int) -> list[Node | None]:
    return [p.leaves.record(p.day.customers.windows[row][p.column]), p.parameter("tariff", _customer(p, row))]


def retail_window(p: Period, row: int) -> Message:
    window = p.day.customers.windows[row][p.column]
    return Message("why.window", "the period starts in {start}-{end}", start=window.start, end=window.end)


def wire_price(p: Period, row: int) -> Node:
    wire = p.day.wires[row].wire
    inputs = (
        p.leaves.record(wire, Owner("wire", wire.wire)),
        p.parameter("price_ceiling", Owner("plant", wire.plant)),
        p.parameter("agreed_price_capped"),
    )
    formula = Message(
        "explain.wire_price", "the agreed {price}, and at most price_ceiling while that holds", price=wire.agreed_price
    )
    return p.head_of(customers.wire_price, row, "private_wire").worked(formula, lambda: inputs)
