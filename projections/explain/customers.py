"""Explains a direct-purchase customer's energy and charges in a period."""

import numpy as np

from domain.exact import plain
from domain.facts.series import ContractQuantitiesSet
from projections.explain.market import cfmp, fmp, loss_factor, out_because
from projections.explain.meters import plant_qmq, reading
from projections.explain.node import Node, Owner
from projections.explain.period import DONG, FACTOR, KWH, PRICE, Period, once, summed
from projections.settlement.retail import Retail


def _customer(p: Period, row: int) -> Owner:
    return Owner("customer", p.day.customers.ids[row])


def _contracts(p: Period, row: int) -> list[int]:
    return np.flatnonzero(p.day.customers.forwards.customer_of == row).tolist()


@once
def qkh(p: Period, row: int) -> Node:
    read = reading(p, "main reading", _customer(p, row), p.day.customers.reading, row)
    return p.node(
        "qkh", read.owner, (p.at(p.day.customers.qkh, row), KWH), f"{read.value}⁺", "customer", lambda: [read]
    )


@once
def _kpp(p: Period, row: int) -> Node:
    owner = _customer(p, row)
    if recorded := p.parameter("kpp", owner):
        return recorded
    found = Retail(p.leaves.facts, p.leaves.registry).kpp(owner.name, p.date)
    assert found and found.loss_rates
    inputs = p.leaves.record(found.loss_rates), p.parameter("voltage_kv", owner), p.parameter("supplier", owner)
    formula = "R6(1 / (1 − high-voltage loss)), and under 110 kV also ÷ (1 − medium-voltage loss)"
    return p.node("kpp", owner, (p.at(p.day.customers.kpp, row), FACTOR), formula, "customer", lambda: inputs)


def _suspended(p: Period, figure: str, at: int, unit: str) -> Node | None:
    forwards = p.day.customers.forwards
    if forwards.live[at, p.column]:
        return None
    owner, plant = _customer(p, forwards.customer_of[at]), int(forwards.plant_of[at])
    facts = [*p.events(owner, (owner.name,), "dppa_suspension")] or out_because(p, plant)[1]
    choice = "A suspended contract has no rc, and an intervention counts as a suspension."
    return p.node(figure, owner, (0, unit), "0", "customer", lambda: facts, "the contract is suspended", choice)


@once
def _term(p: Period, at: int) -> Node:
    forwards = p.day.customers.forwards
    contract, row, plant = forwards.contracts[at], int(forwards.customer_of[at]), int(forwards.plant_of[at])
    figure, owner = f"qm of {contract.contract}", _customer(p, row)
    if zero := _suspended(p, figure, at, KWH):
        return zero
    numbers = (
        f"{p.at(p.day.metered.generated, plant)} × {contract.share} / ({loss_factor(p).value} × {_kpp(p, row).value})"
    )
    inputs = plant_qmq(p, plant), p.leaves.record(contract, owner), loss_factor(p), _kpp(p, row)
    value = p.at(forwards.term, at), KWH
    return p.node(figure, owner, value, f"R(Qmq⁺ × share / (k × kpp)) = R({numbers})", "customer", lambda: inputs)


def _over_contracts(p: Period, figure: str, row: int, value: tuple[int, str], parts: list[Node]) -> Node:
    formula = f"the sum over its contracts = {summed([int(part.value or 0) for part in parts])}"
    owner = _customer(p, row)
    none = [p.leaves.record(p.roster.registry.participants[owner.name], owner)]
    return p.node(figure, owner, value, formula, "customer", lambda: parts or none, "" if parts else "none is in force")


@once
def qm(p: Period, row: int) -> Node:
    return _over_contracts(
        p, "qm", row, (p.at(p.day.customers.qm, row), KWH), [_term(p, at) for at in _contracts(p, row)]
    )


@once
def qkhhc(p: Period, row: int) -> Node:
    formula, value = f"min(Qkh, Qm) = min({qkh(p, row).value}, {qm(p, row).value})", p.at(p.day.customers.qkhhc, row)
    return p.node("qkhhc", _customer(p, row), (value, KWH), formula, "customer", lambda: [qkh(p, row), qm(p, row)])


def charge(p: Period, row: int, figure: str) -> Node:
    """cdn, cdppa or ccl."""
    owner, energy = _customer(p, row), qkhhc(p, row)
    head = figure, owner, (p.at(getattr(p.day.customers, figure), row), DONG)
    if not energy.value:
        return p.node(*head, "0", "customer", lambda: [energy], "no energy was matched")
    name = {"cdn": "CFMP × kpp", "cdppa": "dppa_service_charge", "ccl": "dppa_balancing_charge"}[figure]
    rates = [cfmp(p), _kpp(p, row)] if figure == "cdn" else [p.parameter(name, owner)]
    formula = f"R(Qkhhc × {name}) = R({' × '.join(str(node.value) for node in [energy, *rates] if node)})"
    return p.node(*head, formula, "customer", lambda: [energy, *rates])


def cbl(p: Period, row: int) -> Node:
    owner, used, matched = _customer(p, row), qkh(p, row), qkhhc(p, row)
    head = "cbl", owner, (p.at(p.day.customers.cbl, row), DONG)
    if used.value == matched.value:
        return p.node(*head, "0", "customer", lambda: [used, matched], "all of its energy was matched")
    window = p.day.customers.windows[row][p.column]
    formula = f"R((Qkh − Qkhhc) × retail price) = R(({used.value} − {matched.value}) × {window.price})"
    inputs = used, matched, p.leaves.record(window), p.parameter("tariff", owner)
    return p.node(*head, formula, "customer", lambda: inputs, f"the period starts in {window.start}-{window.end}")


def _contract(p: Period, at: int) -> Owner:
    """A contract's quantity and amount are the plant's as much as the customer's."""
    return Owner("contract", p.day.customers.forwards.contracts[at].contract)


def _contract_qc(p: Period, at: int) -> Node:
    forwards = p.day.customers.forwards
    contract = forwards.contracts[at]
    row = int(forwards.customer_of[at])
    head = f"qc of {contract.contract}", _contract(p, at), (p.at(forwards.qc, at), KWH)
    if contract.volume == "matched":
        choice = "The decree leaves the volume to the parties, and does not speak of several plants."
        formula = "its part of Qkhhc, by each contract's term of Qm"
        return p.node(*head, formula, "forward", lambda: [qkhhc(p, row)], reading=choice)
    scheduled = p.series(ContractQuantitiesSet, contract.contract, _contract(p, at))
    return p.node(*head, "R(as scheduled)", "forward", lambda: [scheduled])


def contract_rc(p: Period, at: int) -> Node:
    forwards = p.day.customers.forwards
    contract = forwards.contracts[at]
    figure = f"rc of {contract.contract}"
    return _suspended(p, figure, at, DONG) or p.node(
        *(figure, _contract(p, at), (p.at(forwards.rc, at), DONG)),
        f"R((strike_price − FMP) × Qc) = R(({contract.strike_price} − {fmp(p).value}) × {p.at(forwards.qc, at)})",
        "forward",
        lambda: [_contract_qc(p, at), p.leaves.record(contract, _contract(p, at)), fmp(p)],
    )


def rc(p: Period, row: int) -> Node:
    parts = [contract_rc(p, at) for at in _contracts(p, row)]
    return _over_contracts(p, "rc", row, (p.at(p.day.customers.rc, row), DONG), parts)


def wire_kwh(p: Period, row: int) -> Node:
    sale = p.day.wires[row]
    read = reading(p, "reading", Owner("wire", sale.wire.wire), sale.reading, 0)
    return p.node("kwh", read.owner, (p.at(sale.kwh), KWH), f"{read.value}⁺", "private_wire", lambda: [read])


def wire_price(p: Period, row: int) -> Node:
    sale = p.day.wires[row]
    owner, plant = Owner("wire", sale.wire.wire), Owner("plant", sale.wire.plant)
    inputs = p.leaves.record(sale.wire, owner), p.parameter("price_ceiling", plant), p.parameter("agreed_price_capped")
    formula = f"the agreed {sale.wire.agreed_price}, and at most price_ceiling while that holds"
    return p.node("price", owner, (sale.price, PRICE), formula, "private_wire", lambda: inputs)


def private_wire(p: Period, row: int) -> Node:
    sale, energy = p.day.wires[row], wire_kwh(p, row)
    formula, value = f"R({energy.value} × {plain(sale.price)})", (p.at(sale.amount), DONG)
    return p.node("private_wire", energy.owner, value, formula, "private_wire", lambda: [energy, wire_price(p, row)])
