"""One participant, or one plant, as an audience."""

from datetime import date
from difflib import get_close_matches
from functools import cached_property

from domain.catalogue import TABLES
from domain.errors import NotFound
from domain.event import Event
from domain.facts.fact import Fact, Sheet
from domain.facts.registry import Dated
from domain.invoices import Account
from domain.messages import Message, joined
from projections.access.audiences import PUBLISHED, Audience
from projections.access.ownership import Ownership
from projections.facts.in_force import Facts


class Party(Audience):
    def __init__(self, facts: Facts, party: str) -> None:
        super().__init__(Ownership(facts))
        self.party = party
        known = [*self.ownership.registry.participants, *self.ownership.registry.plants.by_id]
        if party not in known:
            unknown = Message(
                "party.unknown", "{party!r} is neither a registered plant nor a participant.", party=party[:120]
            )
            hints = (
                Message("id.nearest", "Did you mean {name!r}?", name=name)
                for name in get_close_matches(party, known, 1)
            )
            raise NotFound(joined([unknown, *hints]))

    def holds(self, what: str, name: str, day: date) -> bool:
        return self.ownership.holds(self.party, what, name, day)

    def follows(self, what: str, name: str, day: date) -> bool:
        return self.holds(what, name, day) or self.ownership.buys_from(self.party, what, name, day)

    def is_among(self, *participants: str) -> bool:
        return self.party in participants

    def has_account(self, account: Account) -> bool:
        """An allocated plant's contract is passed on by the single buyer, in an account that is not the plant's."""
        registry = self.ownership.registry
        if self.party in registry.participants:
            return super().has_account(account)
        owners = {version.owner for version in registry.plants.by_id[self.party]}
        return account.plant == self.party and account.seller in owners

    def might_see(self, kind: str, subject: str) -> bool:
        if kind in TABLES and issubclass(TABLES[kind], Sheet) and kind not in PUBLISHED:
            return subject.partition("|")[0] in self._ever_owned
        return super().might_see(kind, subject)

    def may_propose(self, fact: Event) -> bool:
        """A proposal is shown against what it would replace, so the party must be allowed to see both.

        It is also priced. So it may not link anything anew, which could bring another's figures into its accounts.
        """
        replaced = [found.event for found in self.ownership.facts.reader.streams(fact.stream_kind(), [fact.key()])]
        if isinstance(fact, Fact) and (isinstance(fact, Dated) or len(fact.REFERS) > 1):
            last = replaced[-1] if replaced else None
            if any(getattr(last, field, None) != getattr(fact, field) for field in fact.REFERS):
                return False
        return all(map(self.sees, (fact, *replaced)))

    @cached_property
    def _ever_owned(self) -> set[str]:
        registry = self.ownership.registry
        names = {
            "plant": registry.plants.by_id.keys(),
            "unit": registry.units.by_id.keys(),
            "meter": registry.meters.by_id.keys(),
            "contract": self.ownership.contracts.keys(),
        }
        days = self.ownership.changes_of_hands
        owned = (name for what in names for name in names[what] if any(self.holds(what, name, day) for day in days))
        return {self.party, *owned}
