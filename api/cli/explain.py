"""`vwem explain`."""

import re
from collections.abc import Iterator
from typing import Annotated, Any

import typer

from api.cli.common import AsOf, EngineNumber, Json, open_ledger, parse_day, print_json, say
from api.cli.terminal import language
from domain.errors import Refusal
from domain.invoices import Account
from domain.messages import Message, label
from ledger import Ledger
from ledger.settling import explaining
from projections.explain.node import Node
from projections.explain.tree import as_tree

commands = typer.Typer()
DEPTH = 3
INPUTS_SHOWN = 50
_DECIMAL = re.compile(r"-?[0-9]+\.[0-9]+")
_OWN_ENGINE = Message(
    "explain.own_engine", "Invoice {number} is explained under engine version {version}, which worked it out."
)
_DETAILS = {"why": label("Why: {text}"), "reading": label("Interpretation: {text}"), "source": label("Source: {text}")}
FORMS = (
    "SUBJECT DATE PERIOD FIGURE, such as S1 2026-10-05 14 qdu (the subject of a price is `market`)",
    "NUMBER LINE, for a line of an invoice",
    "SELLER BUYER PLANT SPAN LINE, for a row of charges.csv (write - where it has no plant)",
)


@commands.command(epilog="\n\n".join(f"vwem explain {form}" for form in FORMS))
def explain(
    words: Annotated[list[str], typer.Argument(metavar="SUBJECT DATE PERIOD FIGURE", help="Or another form below.")],
    depth: Annotated[
        int | None, typer.Option(min=0, max=100, help=f"Levels to show: {DEPTH} by default, and all in JSON.")
    ] = None,
    as_of: AsOf = None,
    as_json: Json = False,
    engine: EngineNumber = None,
) -> None:
    """Show how a figure was worked out, down to the recorded facts."""
    with open_ledger() as ledger:
        root = _find(ledger, words, as_of, engine)
        levels = DEPTH if depth is None and not as_json and root.period else depth
        tree = as_tree(root, levels, language(), titled=not as_json and language().code != "en")
    if as_json:
        print_json(tree)
        return
    lines = list(_lines(tree, "", "", set()))
    say("\n".join(lines))
    if any(line.endswith(" …") for line in lines):
        say()
        say(label("A figure that ends in … has more below it. Raise --depth, or explain that figure."))


def _find(ledger: Ledger, words: list[str], as_of: str | None, engine: int | None) -> Node:
    match words:
        case [subject, text, period, figure] if period.isascii() and period.isdigit() and (day := parse_day(text)):
            return explaining.explain(ledger.context, subject, day, int(period[:9]), figure, as_of, engine)
        case [number, line]:
            if engine not in (None, named := ledger.invoice(number).engine_version):
                raise Refusal(_OWN_ENGINE.filled(number=number, version=named))
            return explaining.explain_invoice(ledger.context, number, line)
        case [seller, buyer, plant, span, line]:
            account = Account(seller, buyer, "" if plant == "-" else plant)
            return explaining.explain_charge(ledger.context, span, account, line, as_of, engine)
    raise Refusal("Say what to explain, in one of these forms:", FORMS)


def _lines(tree: dict[str, Any], first: str, indent: str, shown: set[str]) -> Iterator[str]:
    inputs = [] if tree.get("repeated") else tree["inputs"]
    headline = _headline(tree)
    if tree.get("repeated") or (headline in shown and "position" not in tree and inputs):
        yield first + language()(label("{figure} (as above)", figure=headline))
        return
    shown.update([headline] if inputs else [])
    yield f"{first}{headline}{' …' if tree.get('more') else ''}"
    yield from (f"{indent}{'│' if inputs else ' '} {detail}" for detail in _details(tree))
    for at, child in enumerate(inputs[:INPUTS_SHOWN]):
        last = at == len(inputs) - 1
        yield from _lines(child, indent + ("└─ " if last else "├─ "), indent + ("   " if last else "│  "), shown)
    if len(inputs) > INPUTS_SHOWN:
        yield f"{indent}└─ " + language()(
            label("and {count:,} more, which --json lists", count=len(inputs) - INPUTS_SHOWN)
        )


def _value(tree: dict[str, Any]) -> str:
    if isinstance(tree["value"], int):
        return language().value(tree["value"], ",")
    if not tree["value"]:
        return language()(Message("explain.none", "none"))
    return language().marks(tree["value"]) if _DECIMAL.fullmatch(tree["value"]) else str(tree["value"])


def _headline(tree: dict[str, Any]) -> str:
    value = _value(tree)
    if "position" in tree:
        return f"{tree['figure']}: {value}"
    period = language()(label("period {period}", period=tree["period"])) if "period" in tree else None
    place = [tree.get("subject"), tree.get("date"), period]
    where = ", ".join(filter(None, place))
    return f"{tree['figure']} = {value} {tree.get('unit', '')}".rstrip() + (f"  [{where}]" if where else "")


def _details(tree: dict[str, Any]) -> Iterator[str]:
    if "position" in tree:
        origin = label("position {position}, by {recorder}, from {source}")
        if "reason" in tree:
            origin = label("position {position}, by {recorder}, from {source}, because: {reason}")
        yield language()(origin.filled(**tree))
        return
    if not (tree.get("more") and "period" not in tree):
        yield from [tree["formula"]] if tree["formula"] != "0" and tree["value"] is not None else []
        yield from (language()(words, text=tree[name]) for name, words in _DETAILS.items() if tree.get(name))
