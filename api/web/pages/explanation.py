"""Why a figure is what it is. A branch that is not drawn is a link to the same tree, further down."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from typing import Annotated

from fastapi import Query, Response

from api.tasks import explaining
from api.tasks.caller import parse_span
from api.tasks.roles import EVERY_ROLE
from api.web.page import OnPage, Page, page_routes
from domain.errors import NotFound
from domain.facts.values import Day
from domain.invoices import Account
from projections.explain.node import Node

routes = page_routes()
Path = Annotated[str, Query(pattern=r"^([0-9]{1,6}(\.[0-9]{1,6}){0,60})?$")]
MOST_DRAWN, MOST_NESTED = 150, 30


@dataclass
class Branch:
    node: Node
    path: str
    branches: list["Branch"] = field(default_factory=list)

    def below(self) -> Iterator["Branch"]:
        return (Branch(node, f"{self.path}.{at}".lstrip(".")) for at, node in enumerate(self.node.inputs))

    @property
    def number(self) -> Decimal | None:
        with suppress(InvalidOperation):
            if isinstance(self.node.value, int) or (self.node.unit and isinstance(self.node.value, str)):
                return Decimal(self.node.value)
        return None


@routes.get("/explain", EVERY_ROLE, long=True)
def figure(page: OnPage, subject: str, date: Day, period: int, figure: str, path: Path = "") -> Response:
    page.chosen_day(date, "")
    return _tree(page, explaining.figure(page.viewpoint, subject, date, period, figure), path)


@routes.get("/explain/charge", EVERY_ROLE, long=True)
def charge(page: OnPage, span: str, seller: str, buyer: str, line: str, plant: str = "", path: Path = "") -> Response:
    page.chosen_day((days := parse_span(span)).first, "")
    return _tree(page, explaining.charge(page.viewpoint, days, Account(seller, buyer, plant), line), path)


@routes.get("/explain/invoice", EVERY_ROLE, long=True)
def invoice_line(page: OnPage, number: str, line: str, path: Path = "") -> Response:
    page.chosen_month(page.viewpoint.invoice(number).month)
    return _tree(page, explaining.invoice_line(page.caller, number, line), path)


def _tree(page: Page, root: Node, path: str) -> Response:
    trail = [Branch(root, "")]
    for step in filter(None, path.split(".")):
        if int(step) >= len(below := list(trail[-1].below())):
            raise NotFound(page.language("The explanation has changed. Open it again from its figure."))
        trail.append(below[int(step)])
    inputs = page.leaf(list(trail[-1].below()))
    _grow(list(inputs.rows))
    return page.render("explanation", trail=trail[:-1], top=trail[-1], inputs=inputs)


def _grow(level: list[Branch]) -> None:
    """A level at a time, while the page has room. A day's sum is left shut, since opening it settles that day."""
    drawn, opened = len(level), set[Node]()
    while level and len(level) <= MOST_NESTED:
        for branch in level:
            if drawn < MOST_DRAWN and not branch.node.is_sum and branch.node not in opened:
                opened.add(branch.node)
                branch.branches = list(branch.below()) if len(branch.node.inputs) <= MOST_NESTED else []
                drawn += len(branch.branches)
        level = [below for branch in level for below in branch.branches]
