"""Which facts a party to a dispute is shown in it."""

from collections.abc import Collection, Sequence

from domain.event import Event
from domain.facts.fact import Fact
from projections.access.audiences import Audience

Stream = tuple[str, str]


def stream_of(fact: Event) -> Stream:
    return fact.stream_kind(), fact.key()


def cells_of(fact: Event) -> set[tuple[Stream, int | None]]:
    return {(stream_of(fact), slot) for slot in getattr(fact, "slots", ()) or [None]}


def shows(audience: Audience, fact: Event) -> bool:
    """A correction is worded against what it replaces, so both must be the audience's to see."""
    history = audience.ownership.facts.reader.streams(fact.stream_kind(), [fact.key()])
    return all(map(audience.is_shown, (fact, *(found.event for found in history if isinstance(found.event, Fact)))))


class InDispute:
    """Both sides see the facts behind the disputed invoice, as its printed copy shows them.

    By disputing or correcting any other fact of its own, a party shows that fact to the other side too.
    """

    def __init__(self, readers: Sequence[Audience], disclosed: Collection[Stream], invoice: Audience) -> None:
        self._readers = readers
        self._invoice = invoice
        self._known = dict.fromkeys(disclosed, True)

    def may_read(self, fact: Event) -> bool:
        if stream_of(fact) not in self._known:
            is_theirs = bool(self._readers) and all(shows(reader, fact) for reader in self._readers)
            self._known[stream_of(fact)] = is_theirs or shows(self._invoice, fact)
        return self._known[stream_of(fact)]
