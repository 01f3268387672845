"""Values each row that differs, and says where its difference starts."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from domain.exact import MICRO, round_half_away
from domain.market_time import Span
from projections.facts.registry import Registry
from projections.reconcile.addresses import Address
from projections.reconcile.articles import article_of
from projections.reconcile.chain import WORKED_FROM, in_order, start_of
from projections.reconcile.columns import MONEY, SCALES
from projections.reconcile.judging import ZERO, Judged
from projections.reconcile.ours import Known
from projections.reconcile.results import Differing, Mismatch
from projections.reconcile.theirs import TheirRow


class RowThatDiffers(NamedTuple):
    row: TheirRow
    address: Address
    known: Known
    cells: Mapping[str, Judged]  # those that differ


def mismatches(found: Sequence[RowThatDiffers], registry: Registry, span: Span) -> list[Mismatch]:
    nearby = _nearby(found)
    valued: set[tuple[object, ...]] = set()
    listed = []
    for each in found:
        address = each.address
        figures = _in_order(each.cells)
        units = nearby[each.known.plant, address.day, address.period] if address.table == "plant_periods" else set()
        start = _start(each, figures, nearby["", address.day, address.period] | units)
        rulebook = registry.rulebook(address.day or span.last).name
        amount, estimated = _amount(each, figures)
        stakes = {
            (address, name, cell.number.theirs): cell.own_excess for name, cell in each.cells.items() if name in MONEY
        }
        at_stake = sum((excess for figure, excess in stakes.items() if figure not in valued), ZERO)
        valued |= stakes.keys() if address.table not in ("bands", "sum", "items") else set()
        follows = all(cell.follows for cell in each.cells.values())
        listed.append(
            Mismatch(
                table=each.row.table if each.row.heading is None else address.table,
                subject=_subject(address),
                day=address.day,
                period=address.period,
                starts_at=start,
                amount=round_half_away(amount),
                estimated=estimated,
                figures=figures,
                place=each.row.place,
                at_stake=0 if follows else round_half_away(amount if estimated else at_stake),
                follows=follows,
                article=article_of(address.table, start, rulebook),
            )
        )
    return listed


def _subject(address: Address) -> str:
    if address.table != "charges":
        return address.subject or ""
    seller, buyer, plant = address.account
    parties = f"{seller or '…'} → {buyer or '…'}" if seller or buyer else ""
    return ", ".join(filter(None, (parties, plant)))


def _in_order(cells: Mapping[str, Judged]) -> list[Differing]:
    """Quantities and prices before the payments that are worked from them."""
    columns = [*in_order(cells.keys() & WORKED_FROM.keys()), *(name for name in cells if name not in WORKED_FROM)]
    ordered = (cells[column].differing for column in sorted(columns, key=MONEY.__contains__))
    return [differing for differing in ordered if differing]


def _amount(found: RowThatDiffers, figures: Sequence[Differing]) -> tuple[Decimal, bool]:
    """Theirs less ours in đồng, and whether that is an estimate."""
    row, known = found.row, found.known
    if any(column in MONEY and row.value(column) is not None for column in row.columns):
        payments = [column for column in found.cells if column in MONEY]
        parts = [column for column in payments if not any(row in rows[:1] for rows, _ in row.parts_of(column))]
        numbers = (found.cells[column].number for column in parts or payments[:1])
        return sum((number.theirs - number.best for number in numbers), ZERO), False
    if energies := [figure.excess for figure in figures if figure.column not in SCALES]:
        return energies[0] * known.fmp / MICRO, True
    excess = {figure.column: figure.excess for figure in figures}
    price = excess.get("fmp") or excess.get("smp", ZERO) + excess.get("can", ZERO)
    return price * known.generated_kwh, True


def _nearby(found: Sequence[RowThatDiffers]) -> defaultdict[tuple[object, ...], set[str]]:
    """A difference in a payment may start in another of their tables: at a price, or at one of the plant's units."""
    nearby = defaultdict[tuple[object, ...], set[str]](set)
    for each in (each for each in found if each.address.table in ("prices", "unit_periods")):
        whose = "" if each.address.table == "prices" else each.known.plant or "?"
        for period in (each.address.period, None):
            nearby[whose, each.address.day, period] |= each.cells.keys() & WORKED_FROM.keys()
    return nearby


def _start(found: RowThatDiffers, figures: Sequence[Differing], nearby: set[str]) -> str:
    """A form sets each payment beside its own quantity and price, so it is not traced to another table."""
    if found.row.heading or found.row.sums or figures[0].column not in WORKED_FROM:
        return figures[0].column
    given = {column for column in found.row.columns if found.row.value(column) is not None}
    return start_of(found.cells.keys() & WORKED_FROM.keys(), given - found.cells.keys(), nearby)
