"""The rows that figures taken on trust were published in."""

from domain.facts.published import AllocationsPublished, BuyerQuantitiesPublished, PurchaseRatiosPublished
from projections.explain.node import Node, Owner
from projections.explain.period import Period
from projections.formulas import buyers, customers
from projections.formulas.expression import Figure
from projections.formulas.subjects import Subject

_OF_A_PURCHASE = {buyers.published_qm2: "qm2_kwh", buyers.published_qo: "qo_kwh", buyers.published_qc: "qc_kwh"}
_OF_A_CONTRACT = {customers.published_term: "allocated_kwh", customers.published_qc: "matched_kwh"}
PUBLISHED = {buyers.published_x2, *_OF_A_PURCHASE, *_OF_A_CONTRACT}


def published_row(p: Period, figure: Figure, subject: Subject) -> Node | None:
    if figure in _OF_A_PURCHASE:
        return buyer_quantity(p, subject.name, subject.part, _OF_A_PURCHASE[figure])
    if figure in _OF_A_CONTRACT:
        series = AllocationsPublished.subject_of(subject.name, _OF_A_CONTRACT[figure])
        return p.series(AllocationsPublished, series, Owner("contract", subject.name))
    return p.series(PurchaseRatiosPublished, subject.name)


def buyer_quantity(p: Period, buyer: str, plant: str, column: str) -> Node | None:
    series = BuyerQuantitiesPublished.subject_of(buyer, plant, column)
    return p.series(BuyerQuantitiesPublished, series, Owner("buyer", buyer))
