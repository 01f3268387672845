"""What a replay needs to know of the whole chain, and the ways in which it can fail."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from domain.engines import LATEST, EngineVersion
from domain.errors import Refusal, StoreFailure
from domain.messages import Message
from domain.statements import StatementAccepted
from projections.dependencies.timeline import Timeline
from projections.replay.results import Fault

# Facts that were edited behind the ledger's back were never admitted, so the engine can fail on them in any way.
FAILURES = (Refusal, ArithmeticError, LookupError, ValueError, TypeError, AttributeError, AssertionError)


@dataclass(frozen=True)
class Issues:
    timeline: Timeline
    head: int
    hash_at: Callable[[int], str]
    sellers: Sequence[tuple[int, str]]  # the position and seller of every invoice, of any month
    is_signed: Callable[[StatementAccepted], bool]
    engine: EngineVersion = LATEST  # under which a month would be issued again


def why_it_failed(error: Exception) -> Message:
    """A database that cannot be reached says nothing about what it holds, so that error is raised again."""
    if isinstance(error, StoreFailure):
        raise error
    if isinstance(error, Refusal):
        return error.in_brief()
    return Message(
        "audit.facts_not_admissible",
        "Its facts are not ones that an import would admit ({error}).",
        error=type(error).__name__,
    )


def not_replayed(position: int | None, what: object, error: Exception) -> Fault:
    message = Message("audit.not_replayed", "{what} cannot be replayed. {cause}", what=what, cause=why_it_failed(error))
    return Fault(position, "replay", message)


def unknown_engine(position: int, name: Message, version: int) -> Fault:
    message = Message(
        "audit.unknown_engine",
        "{document} was worked by engine version {version}, which this release does not have. "
        "Upgrade vwem-ledger to replay it",
        document=name,
        version=version,
    )
    return Fault(position, "replay", message)
