"""Runs an explanation on through a recorded Qc, price or cap to the plan that it was worked from."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from domain.errors import NotInBundle
from domain.event import Recorded
from domain.messages import label
from projections.explain.leaves import Leaves
from projections.explain.node import Node, Owner
from projections.planning import how_planned

if TYPE_CHECKING:
    from projections.planning.steps import Step

EventAt = Callable[[int], Recorded[Any]]
OPERATOR = Owner("operator")  # the plans behind a published price hold every party's costs


def plan_of(
    event_at: EventAt, leaves: Leaves, recorded: Recorded[Any], owner: Owner, period: int | None
) -> Iterator[Node]:
    made: dict[int, Node] = {}
    owner = owner if owner.what else OPERATOR

    def node(step: "Step") -> Node:
        if id(step) not in made:
            made[id(step)] = Node(step.figure, step.text, step.formula, step.source, lambda: inputs(step), owner)
        return made[id(step)]

    def inputs(step: "Step") -> Iterator[Node]:
        yield from map(node, step.inputs)
        for found in map(event_at, step.positions):
            about = found.event.about()
            yield leaves.of(found, owner if about in ("", owner.name) else Owner("unit", about))

    try:
        step = how_planned(leaves.facts, recorded.event, period)
    except NotInBundle:
        yield Node.titled(label("Its plan"), label("not shown, since the bundle lacks it"), owner, "", "")
        return
    if step:
        yield node(step)
