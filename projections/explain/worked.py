"""Explains any figure that has a formula: the branch taken, in symbols and numbers, and what it rests on."""

from collections.abc import Iterator

from domain.messages import Text, joined
from projections.explain.node import Node
from projections.explain.period import Period
from projections.explain.published import PUBLISHED, published_row
from projections.explain.sources import FACTS, WHY, registration
from projections.formulas.arithmetic import basis
from projections.formulas.expression import KWH, Expression, Figure, Noted
from projections.formulas.notation import printed, with_numbers
from projections.formulas.scopes import Parameter
from projections.formulas.subjects import InPeriod, Subject

Part = tuple[Figure | Noted, InPeriod]


def by_formula(p: Period, figure: Figure, subject: Subject) -> Node:
    assert figure.formula
    place = InPeriod(p.figures, subject, p.column)
    parts = list(dict.fromkeys(_through_steps(figure.formula, place)))
    remarks = [
        (part, at) for part, at in parts if _is_remark(part) and p.figures.subjects.belongs_to(subject, at.subject)
    ]
    topic = next((part.topic for part, _ in remarks if part.topic), figure.topic)
    whys = dict.fromkeys(why for part, at in remarks if (why := _why(p, part, at)))
    choices = dict.fromkeys(
        part.interpretation for part, _ in remarks if isinstance(part, Noted) and part.interpretation
    )

    def inputs() -> list[Node]:
        nodes = [node for part, at in parts for node in _inputs(p, part, at) if node]
        nodes += filter(None, FACTS[figure](p, _row(place))) if figure in FACTS else ()
        return sorted(nodes, key=lambda node: node.unit != KWH.unit) or [registration(p, subject)]

    why = joined(whys, "; ") if whys else ""
    return p.head(figure, subject, topic).worked(
        printed(figure, place), inputs, why, joined(choices) if choices else ""
    )


def _through_steps(formula: Expression, place: InPeriod) -> Iterator[Part]:
    for part, at in basis(formula, place):
        assert isinstance(at, InPeriod)
        if isinstance(part, Figure) and part.is_step and part.formula:
            yield from _through_steps(part.formula, at)
        else:
            yield part, at


def _is_remark(part: Figure | Noted) -> bool:
    return isinstance(part, Noted) or part.measure.is_condition or part in WHY


def _row(place: InPeriod) -> int:
    return place.day.subjects.rows[place.subject][-1]


def _why(p: Period, part: Figure | Noted, place: InPeriod) -> Text | None:
    if isinstance(part, Noted):
        return part.why and with_numbers(part.why, place)
    return WHY[part](p, _row(place)) if part in WHY else part.title


def _inputs(p: Period, part: Figure | Noted, place: InPeriod) -> list[Node | None]:
    if isinstance(part, Noted):
        return [p.interpretation(part.parameter)]
    if isinstance(part, Parameter):
        return [p.parameter(part.name, p.owner(place.subject))]
    if part in PUBLISHED:
        return [published_row(p, part, place.subject)]
    if part.formula is None and part in FACTS:
        return list(FACTS[part](p, _row(place)))
    return [] if part.measure.is_condition else [p.explained(part, place.subject)]
