"""What a bundle holds. Export and verify go by the same rule, so a body that was left out is missed."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from domain.access import ACCESS_EVENTS
from domain.billing.dispute_steps import EvidenceStored
from domain.errors import DamagedLedger, Refusal, StoreFailure
from domain.event import Frozen
from domain.market_time import Span
from projections.dependencies.timeline import Heading, Questions
from projections.facts.in_force import Facts
from projections.replay import Issues
from projections.settlement.span import OnDay, Settlement, settle

MANIFEST = "manifest.json"
CHAIN = "chain.txt"
EVENTS = "events.txt"
VERSION = 1
MOST_BYTES = {MANIFEST: 2**16, CHAIN: 4 * 2**30, EVENTS: 2**30}  # unpacked. The events are held in memory
MOST_LINE_BYTES = 2**24
WITHHELD = {EvidenceStored.KIND, *(event.KIND for event in ACCESS_EVENTS)}


class Manifest(Frozen):
    format: Literal["vwem bundle"] = "vwem bundle"
    version: int = VERSION
    month: str
    position: Annotated[int, Field(ge=0, lt=2**63)]
    hash: Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")]
    engine_version: int = 1  # it holds what this version reads, and a later one may read more


def is_bundle(path: Path) -> bool:
    from zipfile import BadZipFile, ZipFile

    try:
        with ZipFile(path) as bundle:
            return sorted(bundle.namelist()) == sorted(MOST_BYTES)
    except (BadZipFile, NotImplementedError, ValueError):
        return False


def is_of_month(heading: Heading, month: Span) -> bool:
    return heading.kind not in WITHHELD and heading.days.first in month and heading.days.last in month


def belongs(heading: Heading, month: Span, questions: Questions) -> bool:
    """`questions` are those that the month's replay has asked."""
    return is_of_month(heading, month) or questions.cover(heading)


def as_it_stands(issues: Issues, month: Span, on_day: OnDay | None = None) -> Settlement | Refusal:
    try:
        return settle(Facts(issues.timeline.reader(issues.head), issues.engine), month, on_day)
    except (DamagedLedger, StoreFailure):
        raise
    except Refusal as refusal:
        return refusal
