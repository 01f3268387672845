"""Changes in the charges, as any task that finds some shows them."""

from collections.abc import Iterator, Mapping, Sequence

from api.layouts.view import Block, Cell, Notices, Table
from domain.messages import label
from projections.differences.effect import Effect
from projections.differences.lines import LineChange, VatChange, gains

ROWS_SHOWN = 40
PARTIES_SHOWN = 20
_ACCOUNT = label("Seller"), label("Buyer"), label("Plant")


def line_row(line: LineChange) -> list[Cell]:
    return [*line.account, line.line, line.before, line.after, line.change]


def show_changes(lines: Sequence[LineChange], by_party: Mapping[str, int] | None = None) -> Iterator[Block]:
    """The largest first, where they do not all fit. Give `by_party` where the reader may not see everyone's gain."""
    if not lines:
        yield label("No charge changes.")
        return
    listed = lines if len(lines) <= ROWS_SHOWN else sorted(lines, key=lambda line: -abs(line.change))[:ROWS_SHOWN]
    columns = [*_ACCOUNT, label("Line"), label("Before"), label("After"), label("Change (đồng)")]
    yield Table(columns, [line_row(line) for line in listed])
    if len(listed) < len(lines):
        yield label("… and {count:,} smaller changes", count=len(lines) - len(listed))
    parties = sorted((gains(lines) if by_party is None else by_party).items(), key=lambda gain: -abs(gain[1]))
    yield Table([label("Party"), label("Gains (đồng)")], sorted(parties[:PARTIES_SHOWN], key=lambda gain: -gain[1]))
    if more := len(parties[PARTIES_SHOWN:]):
        yield label("… and {count:,} more parties", count=more)


def show_vat(changes: Sequence[VatChange]) -> Iterator[Block]:
    if not changes:
        return
    largest = sorted(changes, key=lambda vat: -abs(vat.change))[:ROWS_SHOWN]
    rows: list[list[Cell]] = [[*vat.account, vat.before, vat.after, vat.change] for vat in sorted(largest)]
    yield Table([*_ACCOUNT, label("VAT before"), label("VAT after"), label("Change (đồng)")], rows)
    if len(largest) < len(changes):
        yield label("… and {count:,} smaller changes in VAT", count=len(changes) - len(largest))


def show_effect(effect: Effect) -> Iterator[Block]:
    yield Notices(effect.notices)
    changed = [difference for difference in effect.differences if difference.lines or difference.vat]
    for difference in changed:
        if difference.lines:
            yield label("The effect on {span}, before VAT:", span=difference.span)
            yield from show_changes(difference.lines)
        else:
            yield label("The effect on {span}:", span=difference.span)
        yield from show_vat(difference.vat)
    if not changed and effect.differences:
        yield label("No charge would change in {spans}.", spans=[each.span for each in effect.differences])
    elif not changed and not effect.notices:
        yield label("No day that can be settled would change.")
