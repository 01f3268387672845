"""Names that stand for ids, and new ids that are too like others."""

from collections.abc import Iterator, Mapping, Sequence

from api.readers.cells.words import Unreadable
from api.readers.grid import at_place, place_of
from api.readers.register import Register
from domain.catalogue import TABLES
from domain.facts.fact import Entry, Fact, FactRetracted, Record
from domain.facts.parameters import PARAMETERS, ParameterSet
from domain.facts.registry import ROLES
from domain.messages import Message, Text

_HAVE_NAMES = {"plant", *ROLES}


def with_ids(entries: Sequence[Entry], register: Register, problems: list[Text]) -> list[Entry]:
    """Wherever the id of a plant or participant is taken, so is its registered name."""
    found = []
    faults: dict[Text, Message] = {}  # once for each name
    for entry in entries:
        fact = entry.fact
        try:
            changed = _retraction_by_id(fact, register) if isinstance(fact, FactRetracted) else _ids(fact, register)
        except Unreadable as fault:
            faults.setdefault(fault.cause, at_place(place_of(entry.source), fault.cause))
        else:
            found.append(Entry(fact.model_copy(update=changed), entry.source) if changed else entry)
    problems += faults.values()
    return found


def _references(fact: Fact) -> Mapping[str, tuple[str, ...]]:
    if isinstance(fact, ParameterSet):
        supplier = {"value": ROLES} if fact.name == "supplier" else {}
        return {"subject": PARAMETERS[fact.name].subjects, **supplier}
    return fact.REFERS


def _id_of(name: str | None, kinds: tuple[str, ...], register: Register) -> str | None:
    return register.id_of(name, kinds) if name and not _HAVE_NAMES.isdisjoint(kinds) else name


def _ids(fact: Fact, register: Register) -> dict[str, str | None]:
    ids = {name: _id_of(getattr(fact, name), kinds, register) for name, kinds in _references(fact).items()}
    return {name: id_ for name, id_ in ids.items() if id_ != getattr(fact, name)}


def _retraction_by_id(retraction: FactRetracted, register: Register) -> dict[str, str | None]:
    table = TABLES[retraction.kind]
    fields = table.KEY if issubclass(table, Record) else ("subject",)
    parts = retraction.fact_key.split("|")
    for at, name in enumerate(fields[: len(parts)]):
        parts[at] = _id_of(parts[at], table.REFERS.get(name, ()), register) or ""
    key = "|".join(parts)
    return {} if key == retraction.fact_key else {"fact_key": key}


def ids_in_another_case(entries: Sequence[Entry], register: Register) -> Iterator[Message]:
    """A new id that differs only in letter case from another of its table would make a second of the same thing."""
    offered: dict[type[Record], list[Entry]] = {}
    for entry in entries:
        if isinstance(fact := entry.fact, Record) and fact.KEY[0] not in fact.REFERS:
            offered.setdefault(type(fact), []).append(entry)
    for table, of_table in offered.items():
        column = table.KEY[0]
        on_record = {str(getattr(record, column)) for record in register.recorded(table)}
        spellings: dict[str, set[str]] = {}
        for id_ in (str(getattr(record, column)) for record in register.records(table)):
            spellings.setdefault(id_.casefold(), set()).add(id_)
        for entry in of_table:
            id_ = str(getattr(entry.fact, column))
            if id_ not in on_record and (others := spellings.get(id_.casefold(), set()) - {id_}):
                cause = Message(
                    "id.other_case",
                    "{new!r} differs from {other!r} only in letter case. Write the "
                    "same id, or one that is plainly another.",
                    new=id_,
                    other=min(others),
                )
                yield at_place(place_of(entry.source, column), cause)
