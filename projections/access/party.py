"""One participant, plant or forward contract, as an audience."""

from datetime import date
from difflib import get_close_matches
from functools import cached_property

from domain.catalogue import TABLES
from domain.errors import NotFound
from domain.event import Event
from domain.facts.fact import Fact, Sheet
from domain.facts.published import PurchaseRatiosPublished
from domain.facts.registry import Dated
from domain.invoices import Account
from domain.messages import Message, joined
from projections.access.audiences import PUBLISHED, Audience
from projections.access.ownership import Ownership
from projections.facts.in_force import Facts
from projections.findings import Findings

_ONE_ACCOUNT = Message(
    "party.one_account",
    "The charge rc is that of the contracts {contracts} together. contract_periods has each one's own",
)


class Party(Audience):
    def __init__(self, facts: Facts, party: str) -> None:
        super().__init__(Ownership(facts))
        self.party = party
        known = [
            *self.ownership.registry.participants,
            *self.ownership.registry.plants.by_id,
            *self.ownership.contracts,
        ]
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
        contract = self.ownership.contracts.get(self.party)
        plant = contract.plant if contract else self.party
        owners = {version.owner for version in registry.plants.by_id[plant]}
        return (
            account.plant == plant and account.seller in owners and (not contract or account.buyer == contract.customer)
        )

    def notices(self, notices: Findings) -> Findings:
        own = super().notices(notices)
        contracts = self.ownership.contracts
        if self.party not in self.ownership.registry.participants and (contract := contracts.get(self.party)):
            alike = [
                name
                for name, other in contracts.items()
                if (other.plant, other.customer) == (contract.plant, contract.customer)
            ]
            if len(alike) > 1:
                own.add(_ONE_ACCOUNT.filled(contracts=alike))
        return own

    def sees(self, event: Event) -> bool:
        return super().sees(event) or self._is_published_to_it(event.stream_kind())

    def _is_published_to_it(self, kind: str) -> bool:
        """X2 is published to the wholesale buyers, each of whom can tell it from its own Qm2 anyway."""
        return kind == PurchaseRatiosPublished.KIND and self.party in self.ownership.registry.with_role("buyer")

    def might_see(self, kind: str, subject: str) -> bool:
        if kind in TABLES and issubclass(TABLES[kind], Sheet) and kind not in PUBLISHED:
            return self._is_published_to_it(kind) or not self._ever_owned.isdisjoint(subject.split("|"))
        return super().might_see(kind, subject)

    def may_propose(self, fact: Event) -> bool:
        """A proposal is shown against what it would replace, so the party must be allowed to see both.

        It is also priced. So it may not link anything anew, which could bring another's figures into its accounts.
        """
        return not self.links_anew(fact) and all(map(self.sees, (fact, *self._replaced_by(fact))))

    def links_anew(self, fact: Event) -> bool:
        if not isinstance(fact, Fact) or not (isinstance(fact, Dated) or len(fact.REFERS) > 1):
            return False
        last = next(reversed(self._replaced_by(fact)), None)
        return any(getattr(last, field, None) != getattr(fact, field) for field in fact.REFERS)

    def _replaced_by(self, fact: Event) -> list[Event]:
        return [found.event for found in self.ownership.facts.reader.streams(fact.stream_kind(), [fact.key()])]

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
