"""A file that is imported again may be read otherwise than it was: with another option, or by another release."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from domain.event import Recorded
from domain.facts.fact import Entry, FactRetracted, Sheet
from projections.facts.reader import Events


def no_longer_given(entries: Sequence[Entry], history: Events, whole_files: Collection[str]) -> Iterator[Entry]:
    """Retractions of the slots of one sheet that these very files put on record, and that they do not state now."""
    sources = {(e.source.digest, e.source.sheet): e.source for e in entries if isinstance(e.fact, Sheet)}
    origins: dict[int, Recorded[Any]] = {slot: recorded for recorded in history for slot in recorded.event.slots}
    stated = {slot for entry in entries if isinstance(entry.fact, Sheet | FactRetracted) for slot in entry.fact.slots}
    unstated: dict[tuple[str, str], list[int]] = {}
    for slot in sorted(origins.keys() - stated):
        origin = origins[slot]
        source = origin.stamp.source if origin.stamp_json and isinstance(origin.event, Sheet) else None
        if source and source.digest in whole_files and (source.digest, source.sheet) in sources:
            unstated.setdefault((source.digest, source.sheet), []).append(slot)
    for place, slots in unstated.items():
        fact = entries[0].fact
        retraction = FactRetracted(kind=fact.stream_kind(), fact_key=fact.key(), slots=tuple(slots))
        yield Entry(retraction, sources[place].model_copy(update={"rows": ()}))
