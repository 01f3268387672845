"""Each plant's, buyer's and forward contract's membership, and what is due in it."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from difflib import get_close_matches

from domain.errors import MissingFacts, NotFound, Refusal
from domain.facts.direct_purchase import ForwardContractSigned
from domain.messages import Message, joined, label
from domain.oversight.membership import ContractMembership, MemberKind, Membership
from domain.procedure.articles import DECREE_57, cite
from domain.procedure.life_cycle import Duty
from domain.procedure.working_days import WorkingDays
from projections.billing.claims import operator_of
from projections.direct_purchase.eligible import eligibility, has_a_year_of_use
from projections.facts.in_force import Facts
from projections.facts.registry import Registry

_SUSPEND = label("Suspend the contract, once the Minister is heard: its customer's use is under the threshold")


class MemberRegister:
    def __init__(self, facts: Facts, calendar: WorkingDays) -> None:
        self.facts = facts
        self.calendar = calendar
        self.registry = Registry(facts)
        self.contracts = {contract.contract: contract for contract in facts.records(ForwardContractSigned)}
        self._ids: dict[MemberKind, list[str]] = {
            "plant": [*self.registry.plants.by_id],
            "buyer": self.registry.with_role("buyer"),
            "contract": [*self.contracts],
        }

    def everyone(self) -> list[Membership]:
        return [self._life(member, kind) for kind, ids in self._ids.items() for member in ids]

    def membership(self, member: str) -> Membership:
        kinds = [kind for kind, ids in self._ids.items() if member in ids]
        if len(kinds) > 1:
            raise Refusal(Message("member.two_things", "{member!r} is both a buyer and a contract.", member=member))
        if not kinds:
            unknown = Message("member.unknown", "{member!r} is not a registered plant, buyer or forward contract.")
            nearest = get_close_matches(member, [name for ids in self._ids.values() for name in ids], 1)
            hints = (Message("id.nearest", "Did you mean {name!r}?", name=name) for name in nearest)
            raise NotFound(joined([unknown.filled(member=member[:120]), *hints]))
        return self._life(member, kinds[0])

    def _life(self, member: str, kind: MemberKind) -> Membership:
        life = ContractMembership if kind == "contract" else Membership
        steps = tuple(self.registry.members.steps.get(member, ()))
        return life(member, kind, self.calendar, lambda day: self.registry.rulebook(day).name, steps)

    def applicant(self, life: Membership, day: date) -> str:
        """The participant that answers for it."""
        if life.kind == "plant":
            return self.registry.plants.nearest(life.member, day).owner
        return self.contracts[life.member].customer if life.kind == "contract" else life.member

    def duties_of(self, life: Membership, on: date) -> list[Duty]:
        sides = {"member": self.applicant(life, on), "operator": operator_of(self.registry)}
        return life.duties(
            life.member, sides | {each.role: each.role for each in life.awaited() if each.role not in sides}
        )

    def duties(self, on: date) -> Iterator[Duty]:
        for life in self.everyone():
            if life.steps:
                yield from self.duties_of(life.as_on(on), on)
        for year in (on.year, on.year + 1) if on.month > 10 else (on.year,):  # the year of use ends with October
            yield from self._suspensions(date(year, 1, 1), on)

    def _suspensions(self, new_year: date, on: date) -> Iterator[Duty]:
        """N57 Art. 27(1)(a). Once a contract has been suspended or ended that year, nothing more is due."""
        running = [each for each in self.contracts.values() if max(new_year, on) in each.validity()]
        awaited = [each for each in running if self._stays_in(each.contract, new_year)]
        if not has_a_year_of_use(self.facts, self.registry, awaited, new_year.year):
            return
        with suppress(MissingFacts):  # the eligibility task names what is missing
            ineligible = {each.customer for each in eligibility(self.facts, new_year.year) if not each.eligible}
            operator = operator_of(self.registry)
            for contract in (each for each in awaited if each.customer in ineligible):
                about = contract.customer, "member_suspend", contract.contract
                yield Duty(new_year, "", operator, *about, _SUSPEND, article=cite(DECREE_57, 27))

    def _stays_in(self, contract: str, new_year: date) -> bool:
        members = self.registry.members
        changes = (step.effective for step in members.steps.get(contract, ()) if step.effective)
        return all(members.includes(contract, day) for day in (new_year, *changes) if day.year == new_year.year)
