"""Explanations, without the parts that belong to other parties."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any

from api.layouts.view import Bare, Block
from api.tasks.arguments import Argument, parse_day
from api.tasks.caller import Caller, Viewpoint
from api.tasks.common_arguments import parse_span
from api.tasks.denials import Forbidden
from api.tasks.outline import outline
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import task
from domain.errors import Refusal
from domain.invoices import Account
from domain.market_time import Span
from domain.messages import Message, Option, Wording, label
from ledger.auditing.event_log import stamps_seen_by
from ledger.settling import explaining
from projections.access.explanations import Narrowing
from projections.explain.node import Node
from projections.explain.tree import as_tree
from projections.settlement.tables import PRICES

DEPTH = 3
MOST_DEPTH = 100
FORMS = (
    label("SUBJECT DATE PERIOD FIGURE, such as S1 2026-10-05 14 qdu (the subject of a price is `market`)"),
    label("NUMBER LINE, for a line of an invoice"),
    label("SELLER BUYER PLANT SPAN LINE, for a row of charges.csv (write - where it has no plant)"),
)
_WORDS = Argument(
    label("What to explain"),
    label("{figure}; or {invoice}; or {charge}.", figure=FORMS[0], invoice=FORMS[1], charge=FORMS[2]),
    "SUBJECT DATE PERIOD FIGURE",
    positional=True,
)
_DEPTH = Argument(label("Levels"), label("Levels to show: 3 by default, and all in JSON."), "N")


@dataclass(frozen=True)
class Explained:
    root: Node
    depth: int | None
    wording: Wording


@task(
    "explain",
    label("Explain a figure"),
    label("Show how a figure was worked out, down to the recorded facts."),
    "audit",
    EVERY_ROLE,
    engines=True,
    route="by hand",
)
def explain(
    viewpoint: Viewpoint, words: Annotated[list[str], _WORDS], depth: Annotated[int | None, _DEPTH] = None
) -> Explained:
    if depth is not None and depth > MOST_DEPTH:
        raise Refusal(Message("explain.too_deep", "Ask for at most {most} levels.", most=MOST_DEPTH))
    root = _find(viewpoint, words[0].split() if len(words) == 1 else words)
    return Explained(root, depth, viewpoint.caller.wording)


@explain.sends
def send_tree(found: Explained) -> dict[str, Any]:
    return as_tree(found.root, found.depth, found.wording)


@explain.shows
def show_tree(found: Explained) -> Iterator[Block]:
    levels = DEPTH if found.depth is None and found.root.period else found.depth
    lines = outline(found.root, levels, found.wording)
    yield Bare("\n".join(lines))
    if any(line.endswith(" …") for line in lines):
        more = label("A figure that ends in … has more below it. Raise {depth}, or explain that figure.")
        yield more.filled(depth=Option("depth"))


def _find(viewpoint: Viewpoint, words: list[str]) -> Node:
    match words:
        case [subject, day, period, name] if period.isascii() and period.isdigit():
            return figure(viewpoint, subject, parse_day(day), int(period[:9]), name)
        case [number, line]:
            version = viewpoint.caller.at().invoice(number).engine_version
            if viewpoint.names_engine and viewpoint.engine != version:
                own = Message(
                    "explain.own_engine",
                    "Invoice {number} is explained under engine version {version}, which worked it out.",
                )
                raise Refusal(own.filled(number=number, version=version))
            return invoice_line(viewpoint.caller, number, line)
        case [seller, buyer, plant, span, line]:
            viewpoint.caller.check_limits([days := parse_span(span)])
            return charge(viewpoint, days, Account(seller, buyer, "" if plant == "-" else plant), line)
    raise Refusal(Message("explain.forms", "Say what to explain, in one of these forms:"), FORMS)


def figure(viewpoint: Viewpoint, subject: str, day: date, period: int, name: str) -> Node:
    if name.strip().lower() not in PRICES:
        viewpoint.require_results(subject, day, "plant", "unit", "contract", "wire", "buyer")
    root = explaining.explain(
        viewpoint.context, subject, day, period, name, viewpoint.position, engine=viewpoint.engine
    )
    if root.owner.what:
        # A unit may share its id with someone else's plant.
        viewpoint.require_results(root.owner.name, day, root.owner.what)
    return _own_part(viewpoint, root, Span.of_day(day))


def charge(viewpoint: Viewpoint, span: Span, account: Account, line: str) -> Node:
    if viewpoint.view and not viewpoint.view.has_account(account):
        raise Forbidden(Message("access.own_charges", "A participant sees only the charges that it pays or is paid."))
    root = explaining.explain_charge(
        viewpoint.context, viewpoint.whole_settlement(span), account, line, viewpoint.position, engine=viewpoint.engine
    )
    return _own_part(viewpoint, root, span, line)


def invoice_line(caller: Caller, number: str, line: str) -> Node:
    invoice = caller.at().invoice(number)
    then = caller.at(invoice.position, invoice.engine_version)
    settlement = None if invoice.kind == "provisional" else then.whole_settlement(invoice.market_days())
    return _own_part(
        then, explaining.explain_invoice(caller.context, number, line, settlement), invoice.market_days(), line
    )


def _own_part(viewpoint: Viewpoint, root: Node, span: Span, line: str = "") -> Node:
    if viewpoint.view is None:
        return root
    return Narrowing(stamps_seen_by(viewpoint.context, viewpoint.view), span, line).tree(root)
