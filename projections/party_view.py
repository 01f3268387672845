"""One plant's or participant's own part of a result (C45 Art. 116-118)."""

from datetime import date
from difflib import get_close_matches

from domain.errors import NotFound
from domain.facts.direct_purchase import PrivateWireAgreed
from domain.invoices import Account, Charges
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.settlement.tables import DayTable


class PartyView:
    def __init__(self, facts: Facts, party: str) -> None:
        self.party, self._registry = party, Registry(facts)
        self._wires = {wire.wire: wire for wire in facts.records(PrivateWireAgreed)}
        known = [*self._registry.participants, *self._registry.plants.by_id]
        if party not in known:
            hint = "".join(f" Did you mean {nearest!r}?" for nearest in get_close_matches(party, known, 1))
            raise NotFound(f"{party[:120]!r} is neither a registered plant nor a participant.{hint}")
        self._is_participant = party in self._registry.participants

    def holds(self, what: str, name: str, day: date) -> bool:
        """Whether a `plant`, `unit`, `wire`, `buyer` or `customer` is its own on that day."""
        if what == "unit":
            return name in self._registry.units.by_id and self.holds(
                "plant", self._registry.units.nearest(name, day).plant, day
            )
        if what == "wire":
            wire = self._wires.get(name)
            return wire is not None and (wire.customer == self.party or self.holds("plant", wire.plant, day))
        if what == "plant" and self._is_participant:
            return name in self._registry.plants.by_id and self._registry.plants.nearest(name, day).owner == self.party
        return name == self.party

    def has_account(self, account: Account) -> bool:
        """An allocated plant's contract is passed on by the single buyer, in an account that is not the plant's."""
        if self._is_participant:
            return self.party in (account.seller, account.buyer)
        owners = {version.owner for version in self._registry.plants.by_id[self.party]}
        return account.plant == self.party and account.seller in owners

    def table(self, table: DayTable) -> DayTable:
        """The market's prices are everyone's."""
        return table.only([not table.subject or self.holds(table.subject, name, table.day) for name in table.subjects])

    def charges(self, charges: Charges) -> Charges:
        return {account: lines for account, lines in charges.items() if self.has_account(account)}

    def notices(self, notices: Findings) -> Findings:
        own, kinds = Findings(), ("plant", "unit", "wire", "buyer")
        own.extend(
            n for n in notices if not n.subject or any(self.holds(k, n.subject, n.day or date.max) for k in kinds)
        )
        return own
