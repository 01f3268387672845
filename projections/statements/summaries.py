"""The sums at the head of a statement (D13 App. 3-4, Table 1, and App. 4, Table 7)."""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from domain.exact import MICRO, round_half_away
from domain.invoices import Account
from projections.settlement.monthly import Item
from projections.statements.figures import Topic, total_of
from projections.statements.statement import PartyFigures

ENERGY_LINES = ("rsmp", "rbp", "rcon", "rdu")
OTHER_LINES = ("rout", "rsyn", "register_difference", "other")
CONTRACT_LINES = ("rc", "private_wire", "surplus", "ancillary")
SUBTOTALS = {
    "energy_payment": ENERGY_LINES,
    "reserves": ("rdt", "rspn"),
    "other_payments": OTHER_LINES,
    "contracts": CONTRACT_LINES,
    "market_total": ("energy_payment", "rcan", "reserves", "other_payments"),
    "grand_total": ("market_total", "contracts"),
}
_BY_PERIOD = (*ENERGY_LINES, "rcan", "rdt", "rspn", "rout", "rsyn", "rc")


def plant_lines(statement: PartyFigures, plant: str) -> Counter[str]:
    """What a plant earns on each line, and the form's subtotals: such as `energy_payment`."""
    days = statement.figures[Topic("plant", plant, plant)]
    lines = Counter({line: total_of(days, line) for line in _BY_PERIOD})
    for kind, line in (("forward", "rc"), ("wire", "private_wire")):
        lines[line] += sum(total_of(statement.figures[topic], line) for topic in statement.topics(kind, plant))
    for item in plant_items(statement, plant):
        lines[item.line] += item.amount
    for subtotal, parts in SUBTOTALS.items():
        lines[subtotal] = sum(lines[part] for part in parts)
    return lines


def plant_items(statement: PartyFigures, plant: str) -> list[Item]:
    """A monthly `rc` is what the single buyer passes on to a wholesale buyer, and is not the plant's.

    Nor is a buyer's published share, which is a part of what the plant earns and no addition to it.
    """
    return [item for item in statement.items if item.plant == plant and item.line != "rc" and not item.published]


class SpotPurchase(NamedTuple):
    """A wholesale buyer's purchase from one plant that it contracts with (C45 Art. 93)."""

    plant: str
    kwh: int
    spot: int
    uplift_price: int | None  # the plant's uplift over all the buyers' energy, in millionths; None with no energy
    uplift: int
    total: int


def spot_purchase(statement: PartyFigures, topic: Topic) -> SpotPurchase:
    days, pool = statement.figures[topic], statement.settlement.shared.get((topic.name, topic.plant, "uplift"))
    price = None
    if pool and pool.weighted_by == "ΣQm2" and (kwh := sum(pool.weights.values())):
        price = round_half_away(Fraction(pool.total * MICRO, kwh))
    uplift = statement.charges.get(Account(topic.name, statement.party, topic.plant), {}).get("uplift", 0)
    spot = total_of(days, "cm2")
    return SpotPurchase(topic.plant, total_of(days, "qm2"), spot, price, uplift, spot + uplift)
