"""`vwem explain`."""

from collections.abc import Iterator
from typing import Annotated, Any

import typer

from api.cli.common import AsOf, EngineNumber, Json, open_ledger, parse_day, print_json, say
from domain.errors import Refusal
from domain.invoices import Account
from ledger import Ledger
from projections.explain.node import Node
from projections.explain.tree import as_tree

commands = typer.Typer()
DEPTH = 3
INPUTS_SHOWN = 50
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
        tree = as_tree(root, DEPTH if depth is None and not as_json and root.period else depth)
    if as_json:
        print_json(tree)
        return
    lines = list(_lines(tree, "", "", set()))
    say("\n".join(lines))
    if any(line.endswith(" …") for line in lines):
        say("\nA figure that ends in … has more below it. Raise --depth, or explain that figure.")


def _find(ledger: Ledger, words: list[str], as_of: str | None, engine: int | None) -> Node:
    match words:
        case [subject, text, period, figure] if period.isascii() and period.isdigit() and (day := parse_day(text)):
            return ledger.explain(subject, day, int(period[:9]), figure, as_of, engine)
        case [number, line]:
            if engine not in (None, named := ledger.invoice(number).engine_version):
                raise Refusal(f"Invoice {number} is explained under engine version {named}, which worked it out.")
            return ledger.explain_invoice(number, line)
        case [seller, buyer, plant, span, line]:
            account = Account(seller, buyer, "" if plant == "-" else plant)
            return ledger.explain_charge(span, account, line, as_of, engine)
    raise Refusal("Say what to explain, in one of these forms:", FORMS)


def _lines(tree: dict[str, Any], first: str, indent: str, shown: set[str]) -> Iterator[str]:
    inputs = [] if tree.get("repeated") else tree["inputs"]
    headline = _headline(tree)
    if tree.get("repeated") or (headline in shown and "position" not in tree and inputs):
        yield f"{first}{headline} (as above)"
        return
    shown.update([headline] if inputs else [])
    yield f"{first}{headline}{' …' if tree.get('more') else ''}"
    yield from (f"{indent}{'│' if inputs else ' '} {detail}" for detail in _details(tree))
    for at, child in enumerate(inputs[:INPUTS_SHOWN]):
        last = at == len(inputs) - 1
        yield from _lines(child, indent + ("└─ " if last else "├─ "), indent + ("   " if last else "│  "), shown)
    if len(inputs) > INPUTS_SHOWN:
        yield f"{indent}└─ and {len(inputs) - INPUTS_SHOWN:,} more, which --json lists"


def _headline(tree: dict[str, Any]) -> str:
    value = f"{tree['value']:,}" if isinstance(tree["value"], int) else tree["value"] or "none"
    if "position" in tree:
        return f"{tree['figure']}: {value}"
    place = [tree.get("subject"), tree.get("date"), f"period {tree['period']}" if "period" in tree else None]
    where = ", ".join(filter(None, place))
    return f"{tree['figure']} = {value} {tree.get('unit', '')}".rstrip() + (f"  [{where}]" if where else "")


def _details(tree: dict[str, Any]) -> Iterator[str]:
    if "position" in tree:
        reason = f", because: {tree['reason']}" if "reason" in tree else ""
        yield f"position {tree['position']}, by {tree['recorder']}, from {tree['source']}{reason}"
        return
    if not (tree.get("more") and "period" not in tree):
        yield from [tree["formula"]] if tree["formula"] not in ("0", "none") else []
        yield from (f"{name.capitalize()}: {tree[name]}" for name in ("why", "reading", "source") if tree.get(name))
