"""The one guard on every step that approves something. It is asked under the write lock."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from domain.errors import DamagedLedger, IllegalMove, NotFound, Refusal, StoreFailure
from ledger.context import Context
from projections.facts.in_force import Facts

View = Mapping[str, str]
"""Each part of a thing by name, with its value in words. It holds only what the approver may see."""


class ChangedSinceSeen(IllegalMove):
    """What a step would approve is no longer what was shown. Its problems are the changes."""


@dataclass(frozen=True)
class Approved:
    """The thing that a step approves."""

    name: str
    view: Callable[[Facts], View]
    kinds: Collection[str]  # of the events that can change it, so that no other costs a settlement
    absent: str = "none"  # the value of a part that a view lacks


def require_as_seen(context: Context, now: Facts, seen: int | None, approved: Approved) -> None:
    """`seen` is the position at which the thing was shown. With none, it is approved as it stands."""
    if seen is None:
        return
    if type(seen) is not int or not 0 <= seen <= now.position:
        raise NotFound(f"Position {seen} cannot have been seen: the ledger ends at {now.position}.")
    if not any(header.kind in approved.kinds for header in context.source.headers(seen + 1, now.position)):
        return
    current = approved.view(now)
    if changes := _changes(approved, Facts(context.source.reader(seen), now.engine), current):
        raise ChangedSinceSeen(
            f"Nothing was recorded: {approved.name} has changed since it was shown, at position {seen}. "
            "Look at it again before you go on.",
            changes,
        )


def _changes(approved: Approved, then: Facts, current: View) -> list[str]:
    try:
        shown = approved.view(then)
    except (DamagedLedger, StoreFailure):
        raise
    except Refusal:
        return [f"It could not be worked out at position {then.position}."]
    changes = []
    for part in {**shown, **current}:
        before = shown.get(part, approved.absent)
        after = current.get(part, approved.absent)
        if before != after:
            changes.append(f"{part}: was {before}; is now {after}")
    return changes
