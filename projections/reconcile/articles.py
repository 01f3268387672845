"""The formula and the article behind each figure of a statement."""

from domain.messages import Message
from projections.formulas.articles import article
from projections.formulas.expression import Figure
from projections.formulas.table import RESULTS, UNIT_AMOUNTS

_ELSEWHERE = {
    "metering": "qmq q settled_kwh imported_kwh",
    "dispatch": "qdd",
    "qdu": "surplus_kwh",
    "smp": "scheduled_mw",
    "energy_payment": "energy_payment energy_or_less_rdu bid_price pcon deviation_price pb_min pb_max",
    "rcan": "can capacity_mw capacity capacity_price",
    "rspn": "reserve_mw opportunity_cost",
    "rdt": "qdt",
    "qc": "qc_planned",
    "rc": "contract_price",
    "spot": "spot uplift uplift_price spot_total",
    "customer": "kpp retail_kwh retail_price",
}
_TOPICS = {column: topic for topic, columns in _ELSEWHERE.items() for column in columns.split()}
_OF_A_TABLE = {"forward": "forward", "wire_periods": "private_wire", "invoices": "invoice"}


def figure_of(table: str, column: str) -> Figure | None:
    return RESULTS.get(table, {}).get(column) or (UNIT_AMOUNTS.get(column) if table == "unit_periods" else None)


def article_of(table: str, column: str, rulebook: str) -> Message:
    figures = (figure_of(each, column) for each in (table, *RESULTS))
    topics = (figure.topic for figure in figures if figure and figure.topic)
    return article(_OF_A_TABLE.get(table) or _TOPICS.get(column) or next(topics, "charges"), rulebook)
