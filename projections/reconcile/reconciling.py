"""Checks as much of their file as the ledger allows, and accounts for every number in it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from domain.errors import Refusal
from domain.invoices import Account
from domain.market_time import Span
from domain.messages import Message, Option, Text, some_of
from projections.access import Party
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.reconcile.addresses import Address, Addresses, Misplaced
from projections.reconcile.chain import COLUMNS
from projections.reconcile.further_files import further_files
from projections.reconcile.judging import Judge, Outcome
from projections.reconcile.mismatches import RowThatDiffers, mismatches
from projections.reconcile.occurrences import OccurrenceComparison
from projections.reconcile.our_span import is_within
from projections.reconcile.ours import Ours
from projections.reconcile.results import Reconciliation, Tally, Tolerance
from projections.reconcile.theirs import NotUnderstood, TheirEvents, TheirFigures, TheirRow
from projections.settlement.tables import PRICES, SCALES


def reconcile(
    facts: Facts, head_hash: str, span: Span, theirs: TheirFigures, tolerance: Tolerance, view: Party | None = None
) -> Reconciliation:
    registry = Registry(facts)
    names = Addresses(registry, span, view)
    unread = [each for each in theirs if isinstance(each, NotUnderstood)]
    rows = [each for each in theirs if isinstance(each, TheirRow)]
    addresses = _placed(rows, names, registry, view, unread)
    ours = Ours(facts, span, view, addresses)
    tally, differing = _judged(Judge(registry, span, addresses, ours.known, tolerance), addresses, ours)

    occurrences = OccurrenceComparison(facts, span, names, tally)
    for table in (each for each in theirs if isinstance(each, TheirEvents)):
        occurrences.add(table)
    unread += occurrences.not_understood
    tally.not_understood = sum(each.numbers for each in unread)

    notices: list[Text] = [*names.notices, *_notices(addresses, ours, span, view)]
    outside = sum(_written(row) for row, address in addresses.items() if address.day and address.day not in span)
    if not (tally.agrees or tally.differs or tally.not_understood or tally.on_trust - outside):
        nothing = Message(
            "reconcile.nothing_compared", "None of their figures can be compared with ours for {span}.", span=span
        )
        raise Refusal(nothing, notices)
    found = [*mismatches(differing, registry, span), *occurrences.mismatches]
    gaps = ours.gaps or ours.closing_gaps
    return Reconciliation(
        span,
        facts.position,
        head_hash,
        tolerance,
        tally,
        mismatches=sorted(found, key=lambda each: (each.follows, -abs(each.amount))),
        not_understood=unread,
        further_files=further_files(addresses, ours.known, Findings() if ours.gaps else ours.closing_gaps),
        lacks_only_can=_lacks_only_can(ours),
        missing=[*(view.notices(ours.gaps) if view else gaps).messages()],
        notices=notices,
        party=view.party if view else min(names.parties) if len(names.parties) == 1 else "",
    )


def _lacks_only_can(ours: Ours) -> bool:
    """The public feed gives SMP alone, and whoever has just given it must not be asked for it again."""
    lacking = {name for known in ours.known.values() for name in known.lacking}
    return lacking & {"smp", "can", "fmp", "cfmp", "k"} == {"can"}


def _written(row: TheirRow) -> int:
    return sum(value is not None for value in row.values) - len(row.unwritten)


def _placed(
    rows: Sequence[TheirRow], names: Addresses, registry: Registry, view: Party | None, unread: list[NotUnderstood]
) -> dict[TheirRow, Address]:
    """Rows that cannot be placed are added to `unread`, once for each cause."""
    addresses = {}
    misplaced: dict[Text, NotUnderstood] = {}
    for row in rows:
        try:
            addresses[row] = _address(row, names, registry, view)
        except Misplaced as fault:
            earlier = misplaced.get(fault.why, NotUnderstood(row.place, fault.why, 0))
            misplaced[fault.why] = earlier._replace(numbers=earlier.numbers + _written(row))
    unread += [each for each in misplaced.values() if each.numbers]
    return addresses


def _address(row: TheirRow, names: Addresses, registry: Registry, view: Party | None) -> Address:
    address = names.of(row)
    if row.heading:
        trading_day = registry.trading_day(address.day) if address.day else None
        if trading_day and (row.period or 0) > trading_day.periods:
            beyond = Message("reconcile.no_such_period", "{day} has only {periods} periods.")
            raise Misplaced(beyond.filled(day=address.day, periods=trading_day.periods))
    elif row.table == "charges":
        is_others = view and None not in row.account and not view.has_account(Account(*map(str, row.account)))
        return address._replace(is_known=not is_others)
    elif row.table != "sum":
        _require_comparable(row, address)
    return address


def _require_comparable(row: TheirRow, address: Address) -> None:
    if row.table not in COLUMNS or not {*COLUMNS[row.table], *PRICES}.issuperset(row.columns):
        unknown = Message(
            "reconcile.no_such_table", "{place}: there is no result table {table} with the columns {columns}."
        )
        raise Refusal(unknown.filled(place=row.place, table=row.table, columns=some_of(row.columns)))
    if address.day is None and row.period is not None:
        undated = Message(
            "reconcile.period_needs_date",
            "{place}: a period needs its date. Add a date column, or give one day as the span.",
        )
        raise Refusal(undated.filled(place=row.place))
    if row.period is None and not SCALES.keys().isdisjoint(row.columns):
        summed = Message("reconcile.needs_period", "{place}: prices and MW cannot be summed, so they need a period.")
        raise Refusal(summed.filled(place=row.place))


def _judged(judge: Judge, addresses: Mapping[TheirRow, Address], ours: Ours) -> tuple[Tally, list[RowThatDiffers]]:
    counts: Counter[Outcome] = Counter()
    counts["agrees"] = sum(_written(row) for row in addresses if row not in ours.known)
    outcomes: dict[tuple[TheirRow, str], Outcome] = {}
    differing = []
    for row, known in ours.known.items():
        cells = {column: judge.judge(row, column) for column in row.columns if row.value(column) is not None}
        outcomes |= {(row, column): cell.outcome for column, cell in cells.items() if column not in row.unwritten}
        if wrong := {column: cell for column, cell in cells.items() if cell.differing}:
            differing.append(RowThatDiffers(row, addresses[row], known, wrong))
    for row in (row for row in ours.known if row.unwritten):
        for column in row.unwritten:
            _account_for_unwritten(row, column, judge, outcomes)
    counts.update(outcomes.values())
    agrees = counts["agrees"] + counts["by_arithmetic"]
    return Tally(agrees, counts["differs"], counts["on_trust"], by_arithmetic=counts["by_arithmetic"]), differing


def _account_for_unwritten(
    row: TheirRow, column: str, judge: Judge, outcomes: dict[tuple[TheirRow, str], Outcome]
) -> None:
    """A sum that the file does not print lends its verdict to its parts. An empty cell counts if it is wrong."""
    judged = judge.judge(row, column)
    parts = [(each, of) for rows, of in row.parts_of(column) for each in rows if (each, of) in outcomes]
    if judged.outcome == "differs" and not judged.follows:
        outcomes |= dict.fromkeys(parts or [(row, column)], "differs")
    elif judged.outcome == "agrees":
        outcomes |= {part: "agrees" for part in parts if outcomes[part] == "on_trust"}


def _notices(addresses: Mapping[TheirRow, Address], ours: Ours, span: Span, view: Party | None) -> Iterator[Message]:
    tables = [(row, address) for row, address in addresses.items() if row.heading is None and row.table != "sum"]
    if outside := sum(1 for address in addresses.values() if address.day and address.day not in span):
        yield Message(
            "reconcile.rows_outside", "Rows dated outside {span} were not checked: {count:,}.", span=span, count=outside
        )
    known = ((row, ours.known[row].values) for row, _ in tables if row in ours.known)
    if blanks := sum(
        row.value(name) is None and bool(values.get(name)) for row, values in known for name in row.columns
    ):
        yield Message(
            "reconcile.blanks",
            "Their cells that are empty where we have a figure were not compared: {count:,}.",
            count=blanks,
        )
    if ours.strangers and view:
        yield Message(
            "reconcile.others_rows",
            "These are not {party}'s, and were not checked: {names}.",
            party=view.party,
            names=some_of(sorted(ours.strangers)),
        )
    elif ours.strangers:
        yield Message(
            "reconcile.unknown_ids",
            "We have no figures for these on the days given. Check their ids: {names}.",
            names=some_of(sorted(ours.strangers)),
        )
    if not view and any(row.subject is None and row.table not in ("prices", "charges") for row, _ in tables):
        yield Message(
            "reconcile.summed",
            "Figures that name no plant or party were compared with the sum of all here. {option} ID picks one.",
            option=Option("for"),
        )
    charges = [(row, address) for row, address in tables if row.table == "charges"]
    if view and (others := sum(not address.is_known for _, address in charges)):
        yield Message(
            "reconcile.others_charges",
            "Charges that are not {party}'s were not checked: {count:,}.",
            party=view.party,
            count=others,
        )
    yield from _left_out([row for row, _ in charges if row.day is None], ours, span)


def _left_out(rows: Sequence[TheirRow], ours: Ours, span: Span) -> Iterator[Message]:
    given = {(row.account, row.columns[0]) for row in rows}
    left = [
        Message("reconcile.line_of", "{line} of {account}", line=line, account=" · ".join(filter(None, account)))
        for account, lines in ((ours.closed.charges(span, "") or {}) if given else {}).items()
        for line in lines
        if not any(own in (line, "amount") and is_within(account, named) for named, own in given)
    ]
    if left:
        yield Message("reconcile.charges_left_out", "Their charges leave out {lines}.", lines=some_of(left, 3))
