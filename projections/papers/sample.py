"""A sample of a span's amounts, in which every đồng has the same chance, each traced to the facts that it rests on."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from random import Random
from typing import NamedTuple

import numpy as np

from domain.errors import NotFound, Refusal
from domain.exact import Ints
from domain.invoices import Account
from domain.market_time import Span
from domain.messages import Message
from projections.explain.allocated import AllocatedContract
from projections.explain.charges import ChargeExplainer
from projections.explain.explainer import Explainer
from projections.explain.node import MARKET, Node, Owner
from projections.facts.in_force import Facts
from projections.formulas import prices
from projections.formulas.lines import Addend, addends, allocated_periods
from projections.formulas.scopes import PLANT
from projections.formulas.subjects import Subject, Subjects
from projections.papers.papers import party_named, require_one_month
from projections.settlement.day import SettledDay
from projections.settlement.monthly import Item
from projections.settlement.span import Settlement, settle

MOST_DRAWN = 500
_SIZE = Message("sample.size", "A sample has from 1 to {most} figures.", most=MOST_DRAWN)
_EMPTY = Message("sample.empty", "There is no amount to sample in {span}.")
_FOLLOWED = prices.fmp.name, prices.cfmp.name


class Run(NamedTuple):
    """One figure's amounts in each period of a day, or one monthly amount."""

    day: date | None
    source: Addend | Item
    amounts: Ints


class Drawn(NamedTuple):
    account: Account  # with no buyer, the amount is shared among the buyers, or its payer is the plant's contract's
    line: str
    figure: Node
    sources: list[Node]  # recorded facts, and figures that rest on the whole market or month and are not traced


@dataclass(frozen=True)
class Sample:
    settlement: Settlement
    party: str | None
    seed: int
    population: int  # how many amounts are not zero
    worth: int  # the sum of their sizes
    drawn: list[Drawn]


class Draw(NamedTuple):
    size: int
    seed: int
    party: str | None = None


def sample(facts: Facts, explainer: Explainer, span: Span, draw: Draw, progress: Callable[[object], None]) -> Sample:
    require_one_month(span)
    if not 1 <= draw.size <= MOST_DRAWN:
        raise Refusal(_SIZE)
    party = party_named(explainer.leaves.registry, draw.party) if draw.party else None
    runs: list[Run] = []

    def keep(day: SettledDay) -> None:
        runs.extend(_of_day(day, party))
        progress(day.inputs.day.day)

    settlement = settle(facts, span, keep)
    runs += _of_month(settlement, party)
    if not runs:
        raise NotFound(_EMPTY.filled(span=span))
    runs.sort(key=lambda run: run.day or date.max)  # so that each day is settled only once more
    sizes = abs(np.concatenate([run.amounts for run in runs]))
    starts = np.cumsum([0, *(len(run.amounts) for run in runs)])
    drawn = []
    for place in by_monetary_unit(sizes, draw.size, draw.seed):
        at = int(starts.searchsorted(place, side="right")) - 1
        drawn.append(_traced(runs[at], place - int(starts[at]), explainer, settlement))
    return Sample(settlement, draw.party, draw.seed, int(np.count_nonzero(sizes)), int(sizes.sum()), drawn)


def by_monetary_unit(sizes: Ints, count: int, seed: int) -> list[int]:
    """Each draw picks one đồng of the amounts not yet chosen, and takes the amount that holds it."""
    dice = Random(seed)
    left = sizes.copy()
    chosen: set[int] = set()
    while len(chosen) < count and left.any():
        running = np.cumsum(left)
        dong = [dice.randrange(int(running[-1])) for _ in range(count - len(chosen))]
        chosen.update(running.searchsorted(dong, side="right").tolist())
        left[list(chosen)] = 0
    return sorted(chosen)


def _is_of(party: Subject | None, account: Account) -> bool:
    return party is None or party.name == (account.plant if party.scope is PLANT else account.buyer)


def _of_day(day: SettledDay, party: Subject | None) -> Iterator[Run]:
    rows = Subjects(day).rows
    own = [addend for addend in addends(day) if not addend.is_deducted and _is_of(party, addend.account)]
    kept = {figure: figure.kept(day) for figure in {addend.figure for addend in own} if figure.kept}
    for addend in own:
        if (amounts := kept[addend.figure][rows[addend.subject]]).any():
            yield Run(day.inputs.day.day, addend, amounts.copy())


def _of_month(settlement: Settlement, party: Subject | None) -> Iterator[Run]:
    for item in settlement.items:
        if not _is_of(party, Account(*item[:3])):
            continue
        if item.periods:
            for day, periods in allocated_periods(item, settlement.days).items():
                yield Run(day, item, np.array([amount for _, amount in periods], np.int64))
        elif item.amount:
            yield Run(None, item, np.array([item.amount], np.int64))


def _traced(run: Run, column: int, explainer: Explainer, settlement: Settlement) -> Drawn:
    source = run.source
    account = source.account if isinstance(source, Addend) else Account(*source[:3])
    period = explainer.days.periods_of(run.day)[column] if run.day else None
    node: Node | None
    if isinstance(source, Addend):
        node = period.explained(source.figure, source.subject) if period else None
    elif period:
        node = AllocatedContract(source, list(settlement.days), explainer.days).rc(period)
    else:
        owner = Owner("plant", source.plant) if source.plant else Owner("customer", source.buyer)
        (node,) = ChargeExplainer(settlement, explainer.days).parts_of(source, owner)
    assert node
    return Drawn(account, source.line, node, _sources([node]))


def _sources(nodes: Sequence[Node]) -> list[Node]:
    """The nearest first."""
    found = list(nodes)
    seen = set(found)
    for node in found:
        if _is_opened(node) or node in nodes:
            found += [each for each in node.inputs if each not in seen]
            seen.update(node.inputs)
    return [node for node in found[len(nodes) :] if not _is_opened(node)]


def _is_opened(node: Node) -> bool:
    """A price that the ledger computed rests on every bid and meter, and a month's quantity on every period."""
    if node.origin or node.period is None:
        return False
    return (
        node.owner != MARKET or node.figure.startswith((*_FOLLOWED, "x2")) or all(each.origin for each in node.inputs)
    )
