"""Every id that a fact names must be registered."""

from collections.abc import Iterator
from difflib import get_close_matches

from domain.facts.direct_purchase import ForwardContractSigned
from domain.facts.fact import Fact, Sheet
from domain.facts.parameters import PARAMETERS, ParameterSet
from domain.facts.registry import ROLES
from projections.facts.in_force import Facts
from projections.facts.registry import Registry


class Names:
    """The ids on record, by what they are."""

    def __init__(self, facts: Facts, registry: Registry) -> None:
        self.known = {role: set(registry.with_role(role)) for role in ROLES} | {
            "plant": set(registry.plants.by_id),
            "unit": set(registry.units.by_id),
            "meter": set(registry.meters.by_id),
            "contract": {contract.contract for contract in facts.records(ForwardContractSigned)},
        }
        self._causes: dict[tuple[str, tuple[str, ...]], str] = {}

    def unknown_in(self, fact: Fact) -> Iterator[tuple[str, str]]:
        """(column, cause) for each id in the fact that names nothing it may name."""
        for field, name, allowed in _references(fact):
            if name and not any(name in self.known[what] for what in allowed):
                if (name, allowed) not in self._causes:
                    self._causes[name, allowed] = self._cause(name, allowed)
                column = fact.SUBJECT if isinstance(fact, Sheet) and field == "subject" else field
                yield column, self._causes[name, allowed]

    def _cause(self, name: str, allowed: tuple[str, ...]) -> str:
        if not allowed:
            return f"this parameter is the whole market's, so it cannot have the subject {name!r}. Leave it empty."
        wanted = "participant" if allowed == ROLES else " or ".join(allowed)
        candidates = sorted(set().union(*(self.known[what] for what in allowed)))
        return f"{name!r} is not a registered {wanted}. {self._hint(name, candidates)}"

    def _hint(self, name: str, candidates: list[str]) -> str:
        if padded := [other for other in candidates if other.lstrip("0") == name.lstrip("0")]:
            return (
                f"{padded[0]!r} is: a spreadsheet may have stripped the leading zeros. "
                "Format the column as Text and type the id again."
            )
        if others := [what for what, names in self.known.items() if name in names]:
            return f"It is a {others[0]}."
        if len(self._causes) < 50:  # matching is slow, and no more than this are shown
            folded = {other.casefold(): other for other in candidates}
            if nearest := get_close_matches(name.casefold(), folded, 1):
                return f"Did you mean {folded[nearest[0]]!r}?"
        return "Register it in the same import or an earlier one."


def _references(fact: Fact) -> list[tuple[str, str, tuple[str, ...]]]:
    if isinstance(fact, ParameterSet):
        supplier = [("value", fact.value, ("buyer", "single_buyer"))] if fact.name == "supplier" else []
        return [("subject", fact.subject, PARAMETERS[fact.name].subjects), *supplier]
    return [(field, getattr(fact, field), allowed) for field, allowed in fact.REFERS.items()]
