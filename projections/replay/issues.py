"""What a replay needs to know of the whole chain, and the ways in which it can fail."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from domain.engines import LATEST, EngineVersion
from domain.errors import Refusal, StoreFailure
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


def cause_of(error: Exception) -> str:
    """A database that cannot be reached says nothing about what it holds, so that error is raised again."""
    if isinstance(error, StoreFailure):
        raise error
    if isinstance(error, Refusal):
        return " ".join([error.summary, "; ".join(error.problems[:3])]).replace(" Run `vwem audit`.", "").strip()
    return f"Its facts are not ones that an import would admit ({type(error).__name__})."


def unknown_engine(position: int, name: str, version: int) -> Fault:
    message = f"was worked by engine version {version}, which this release does not have"
    return Fault(position, "replay", f"{name} {message}. Upgrade vwem-ledger to replay it")
