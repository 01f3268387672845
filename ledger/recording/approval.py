"""The one guard on every step that approves something. It is asked under the write lock."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from domain.errors import DamagedLedger, IllegalMove, NotFound, Refusal, StoreFailure
from domain.invoices import Account
from domain.messages import Message, Text
from ledger.context import Context
from projections.facts.in_force import Facts

_NONE = Message("approval.absent", "none")
View = Mapping[Any, Text]
"""Each part of a thing by name, with its value in words. It holds only what the approver may see."""


class ChangedSinceSeen(IllegalMove):
    """What a step would approve is no longer what was shown. Its problems are the changes."""


@dataclass(frozen=True)
class Approved:
    """The thing that a step approves."""

    name: Text
    view: Callable[[Facts], View]
    kinds: Collection[str]  # of the events that can change it, so that no other costs a settlement
    absent: Text = _NONE  # the value of a part that a view lacks


def account_name(account: Account) -> str:
    return " / ".join(filter(None, account))


def signed_amount(dong: int) -> Message:
    return Message("approval.signed_amount", "{amount:+,} đ", amount=dong)


def require_as_seen(context: Context, now: Facts, seen: int | None, approved: Approved) -> None:
    """`seen` is the position at which the thing was shown. With none, it is approved as it stands."""
    if seen is None:
        return
    if type(seen) is not int or not 0 <= seen <= now.position:
        raise NotFound(
            Message(
                "approval.unknown_position",
                "Position {seen} cannot have been seen: the ledger ends at {last}.",
                seen=seen,
                last=now.position,
            )
        )
    if not any(header.kind in approved.kinds for header in context.source.headers(seen + 1, now.position)):
        return
    current = approved.view(now)
    if changes := _changes(approved, Facts(context.source.reader(seen), now.engine), current):
        summary = Message(
            "approval.changed",
            "Nothing was recorded: {what} has changed since it was shown, at position {seen}. Look at it "
            "again before you go on.",
            what=approved.name,
            seen=seen,
        )
        raise ChangedSinceSeen(summary, changes)


def _changes(approved: Approved, then: Facts, current: View) -> list[Message]:
    try:
        shown = approved.view(then)
    except (DamagedLedger, StoreFailure):
        raise
    except Refusal:
        return [
            Message(
                "approval.not_worked_out", "It could not be worked out at position {position}.", position=then.position
            )
        ]
    changes = []
    for part in {**shown, **current}:
        before = shown.get(part, approved.absent)
        after = current.get(part, approved.absent)
        if before != after:
            changes.append(
                Message(
                    "approval.change", "{part}: was {before}; is now {after}", part=part, before=before, after=after
                )
            )
    return changes
