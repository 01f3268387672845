"""Every id that a fact names must be registered."""

from collections.abc import Iterator
from difflib import get_close_matches

from domain.facts.direct_purchase import ForwardContractSigned
from domain.facts.fact import Fact, Sheet
from domain.facts.parameters import PARAMETERS, ParameterSet
from domain.facts.registry import ROLES
from domain.facts.table_labels import either, registered_as
from domain.messages import Message
from domain.scheduling.facts import TieLineRegistered
from projections.facts.in_force import Facts
from projections.facts.registry import Registry

_NAMED_BY_VALUE = {
    "supplier": ("buyer", "single_buyer"),
    "own_party": ("generator", "buyer", "single_buyer", "customer"),
}

_MARKET_ONLY = Message(
    "parameter.market_only",
    "this parameter is the whole market's, so it cannot have the subject {name!r}. Leave it empty.",
)
_NOT_REGISTERED = Message("id.not_registered", "{name!r} is not a registered {wanted}. {hint}")
_ZEROS_LOST = Message(
    "id.zeros_lost",
    "{name!r} is: a spreadsheet may have stripped the leading zeros. Format the column as Text and type the id again.",
)


class Names:
    """The ids on record, by what they are."""

    def __init__(self, facts: Facts, registry: Registry) -> None:
        self.known = {role: set(registry.with_role(role)) for role in ROLES} | {
            "plant": set(registry.plants.by_id),
            "unit": set(registry.units.by_id),
            "meter": set(registry.meters.by_id),
            "line": {line.line for line in facts.records(TieLineRegistered)},
            "contract": {contract.contract for contract in facts.records(ForwardContractSigned)},
        }
        self._causes: dict[tuple[str, tuple[str, ...]], Message] = {}

    def unknown_in(self, fact: Fact) -> Iterator[tuple[str, Message]]:
        """(column, cause) for each id in the fact that names nothing it may name."""
        for field, name, allowed in _references(fact):
            if name and not any(name in self.known[what] for what in allowed):
                if (name, allowed) not in self._causes:
                    self._causes[name, allowed] = self._cause(name, allowed)
                column = fact.SUBJECT if isinstance(fact, Sheet) and field == "subject" else field
                yield column, self._causes[name, allowed]

    def _cause(self, name: str, allowed: tuple[str, ...]) -> Message:
        if not allowed:
            return _MARKET_ONLY.filled(name=name)
        wanted = either(map(registered_as, ["participant"] if allowed == ROLES else allowed))
        candidates = sorted(set().union(*(self.known[what] for what in allowed)))
        return _NOT_REGISTERED.filled(name=name, wanted=wanted, hint=self._hint(name, candidates))

    def _hint(self, name: str, candidates: list[str]) -> Message:
        if padded := [other for other in candidates if other.lstrip("0") == name.lstrip("0")]:
            return _ZEROS_LOST.filled(name=padded[0])
        if others := [what for what, names in self.known.items() if name in names]:
            return Message("id.is_another_thing", "It is a {what}.", what=registered_as(others[0]))
        if len(self._causes) < 50:  # matching is slow, and no more than this are shown
            folded = {other.casefold(): other for other in candidates}
            if nearest := get_close_matches(name.casefold(), folded, 1):
                return Message("id.nearest", "Did you mean {name!r}?", name=folded[nearest[0]])
        return Message("id.register_it", "Register it in the same import or an earlier one.")


def _references(fact: Fact) -> list[tuple[str, str, tuple[str, ...]]]:
    if isinstance(fact, ParameterSet):
        value = [("value", fact.value, _NAMED_BY_VALUE[fact.name])] if fact.name in _NAMED_BY_VALUE else []
        return [("subject", fact.subject, PARAMETERS[fact.name].subjects), *value]
    return [(field, getattr(fact, field), allowed) for field, allowed in fact.REFERS.items()]
