"""Reports on direct purchase (N57 Art. 20, 28; App. V)."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from domain.errors import NotFound, Refusal
from domain.facts.direct_purchase import PrivateWireAgreed
from domain.messages import Message, Text, label
from projections.direct_purchase.eligible import eligibility
from projections.oversight.reports.asked import Asked
from projections.oversight.sections import Cell, Section, numbered
from projections.settlement.span import total

_CUSTOMER = label("Customer")
_NAME = label("Name")
_WIRE = label("Private wire")
_CONTRACT = label("The contract and its parties")
_OPINIONS: dict[Message, list[Section]] = {label("Difficulties"): [], label("Proposals, if any"): []}


def _name(asked: Asked, party: str) -> str:
    return asked.registry.participants[party].name


def _customers(asked: Asked) -> list[str]:
    return sorted({customer for day in asked.days for customer in day.customers})


def _plants(asked: Asked) -> Counter[tuple[str, str]]:
    """Each direct-purchase plant's figures, on the days on which it was one."""
    return total(
        Counter({key: amount for key, amount in day.plants.items() if key[0] in day.direct_purchase_plants})
        for day in asked.days
    )


def _plant_ids(sums: Counter[tuple[str, str]]) -> list[str]:
    return sorted({plant for plant, _ in sums})


def listing(asked: Asked) -> Iterator[Section]:
    used = total(day.parties for day in asked.days)
    rows: list[list[Cell]] = [[each, _name(asked, each), used[each, "qkh"]] for each in _customers(asked)]
    yield Section(label("Customers"), [_CUSTOMER, _NAME, "Qkh (kWh)"], rows)
    made = _plants(asked)
    plants = asked.registry.plants
    rows = [[each, plants.nearest(each, asked.span.last).name, made[each, "qmq"]] for each in _plant_ids(made)]
    yield Section(label("Plants"), [label("Plant"), _NAME, "Qmq (kWh)"], rows)


def ineligible(asked: Asked) -> Iterator[Section]:
    found = (each.customer for each in eligibility(asked.facts, asked.span.first.year) if not each.eligible)
    yield Section(label("Customers"), [_CUSTOMER, _NAME], [[each, _name(asked, each)] for each in found])


def wires_of(asked: Asked) -> list[PrivateWireAgreed]:
    """The party's that were signed in the span or run in it."""
    return [
        wire
        for wire in asked.facts.records(PrivateWireAgreed)
        if wire.validity().overlaps(asked.span) or (wire.signed and wire.signed in asked.span)
        if asked.view.holds("wire", wire.wire, max(wire.valid_from, asked.span.first))
    ]


def _parties(asked: Asked) -> Section:
    if not (wires := wires_of(asked)):
        none = Message("report.no_wire", "{party} has no private wire in {span}.", party=asked.party, span=asked.span)
        raise NotFound(none)
    rows: list[list[Cell]] = []
    for wire in wires:
        owner = asked.registry.plants.nearest(wire.plant, wire.valid_from).owner
        rows.append([wire.wire, _name(asked, wire.customer), _name(asked, owner), wire.signed, wire.valid_from])
    return Section("", [_WIRE, label("Buyer"), label("Seller"), label("Signed"), label("From")], rows)


def wire_begun(asked: Asked) -> Iterator[Section]:
    wires = wires_of(asked)
    return numbered(
        {
            _CONTRACT: [_parties(asked)],
            label("Agreed energy"): [Section("", [_WIRE, "kWh"], [[wire.wire, wire.agreed_kwh] for wire in wires])],
            label("Price"): [Section("", [_WIRE, "đ/kWh"], [[wire.wire, wire.agreed_price] for wire in wires])],
            label("Other information"): [],
        }
    )


def wire_year(asked: Asked) -> Iterator[Section]:
    parties = _parties(asked)
    months = [(part.settlement.span, total(day.wires for day in part.days)) for part in asked.parts]

    def by_month(figure: str, heading: Text) -> list[Section]:
        rows: list[list[Cell]] = []
        for wire in (each.wire for each in wires_of(asked)):
            rows += ([wire, month, sums[wire, figure]] for month, sums in months if (wire, figure) in sums)
            rows.append([wire, label("Total"), sum(sums[wire, figure] for _, sums in months)])
        return [Section("", [_WIRE, label("Month"), heading], rows)]

    yield from asked.left_out()
    energy = {label("Energy bought in the year"): by_month("kwh", "kWh")}
    cost = {label("Its cost"): by_month("amount", label("Amount (đồng)"))}
    yield from numbered({_CONTRACT: [parties]} | energy | cost | _OPINIONS)


def over_the_grid(asked: Asked) -> Iterator[Section]:
    """The operator's part where no party is named, a supplier's own, or both in the single buyer's yearly one."""
    reporter = asked.registry.participants.get(asked.view.party) if asked.party else None
    role = reporter.role if reporter else "" if asked.party else "operator"
    if role not in ("operator", "buyer", "single_buyer"):
        wrong = Message("report.not_a_supplier", "This report is the operator's or a supplier's, not that of {party}.")
        raise Refusal(wrong.filled(party=asked.party))
    is_national = role == "single_buyer" and not asked.span.is_month
    headings = _generation(asked) if role == "operator" or is_national else {}
    if role != "operator":
        headings[label("Customers' energy and costs")] = [_purchases(asked, is_national)]
    yield from asked.left_out()
    yield from numbered(headings | _OPINIONS)


def _generation(asked: Asked) -> dict[Message, list[Section]]:
    made = _plants(asked)
    plants = _plant_ids(made)
    owners = {asked.registry.plants.nearest(plant, asked.span.last).owner for plant in plants}
    counts = [len(owners), len(plants), len(_customers(asked))]
    rows: list[list[Cell]] = [[each, made[each, "qmq"], made[each, "rsmp"] + made[each, "rcan"]] for each in plants]
    return {
        label("Number of parties"): [Section("", [label("Generators"), label("Plants"), label("Customers")], [counts])],
        label("Plants' energy and market revenue"): [
            Section("", [label("Plant"), "Qmq (kWh)", "Rsmp + Rcan (đồng)"], rows)
        ],
    }


def _purchases(asked: Asked, by_supplier: bool) -> Section:
    """The single buyer is given each supplier's sum, since another's customers are not its own."""
    sums: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for day in asked.days:
        for customer in set(day.customers):
            supplier = asked.registry.parameters.text("supplier", day.day, customer) or ""
            if by_supplier or supplier == asked.party:
                own = {figure: amount for (party, figure), amount in day.parties.items() if party == customer}
                sums[supplier if by_supplier else customer].update(own)
    rows: list[list[Cell]] = [
        [name, own["qkhhc"], own["cdn"] + own["cdppa"] + own["ccl"], own["qkh"] - own["qkhhc"], own["cbl"]]
        for name, own in sorted(sums.items())
    ]
    whose = label("Supplier") if by_supplier else _CUSTOMER
    return Section("", [whose, "Qkhhc (kWh)", "Cdn + Cdppa + Ccl (đồng)", label("Other use (kWh)"), "Cbl (đồng)"], rows)
