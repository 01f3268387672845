"""A digest of each participant's own quantities and amounts, which is what it accepts or objects to."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator

from domain.invoices import Charges
from domain.market_time import Span
from projections.facts.in_force import Facts
from projections.settlement.day import SettledDay
from projections.settlement.span import settle
from projections.settlement.tables import DayTable, day_tables

# Signed acceptances depend on this list, so it never changes. Prices are left out: one that matters moves an amount.
_COVERED = {
    "plant_periods": "qmq qc qout qdu qbp qcon qsmp rsmp rbp rcon rdu rcan rdt rc rout rspn rsyn",
    "buyer_periods": "q qm1 cm1 qm2 cm2 bulk_supply",
    "customer_periods": "qkh qm qkhhc cdn cdppa ccl cbl rc",
    "wire_periods": "kwh private_wire",
}


class Digests:
    def __init__(self) -> None:
        self._running: defaultdict[str, hashlib._Hash] = defaultdict(hashlib.sha256)

    def add(self, day: SettledDay) -> None:
        tables = day_tables(day)
        for name, row, participant in _holders(day, tables):
            table, digest = tables[name], self._running[participant]
            digest.update(json.dumps([name, str(table.day), table.subjects[row]]).encode())
            for column in _COVERED[name].split():
                digest.update(table.columns[column][row].astype("<i8").tobytes())

    def finish(self, charges: Charges) -> dict[str, str]:
        """By participant: each that has any figure in the span."""
        for account, lines in sorted(charges.items()):
            for participant in {account.seller, account.buyer}:
                self._running[participant].update(json.dumps([account, sorted(lines.items())]).encode())
        return {participant: digest.hexdigest() for participant, digest in sorted(self._running.items())}


def _holders(day: SettledDay, tables: dict[str, DayTable]) -> Iterator[tuple[str, int, str]]:
    """Each table's rows, and whose they are."""
    roster = day.inputs.roster
    for name in ("plant_periods", "buyer_periods", "customer_periods"):
        for row, subject in enumerate(tables[name].subjects):
            yield name, row, roster.plants[roster.plant_row[subject]].owner if name == "plant_periods" else subject
    for row, sale in enumerate(sale for sale in day.wires if sale.charged):
        yield "wire_periods", row, sale.wire.customer
        yield "wire_periods", row, roster.plants[roster.plant_row[sale.wire.plant]].owner


def figures_digests(facts: Facts, span: Span) -> dict[str, str]:
    digests = Digests()
    return digests.finish(settle(facts, span, digests.add).charges)
