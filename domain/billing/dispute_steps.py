"""What can happen in a dispute, as it is stored."""

from typing import Literal

from pydantic import Field

from domain.billing.step import Step
from domain.event import Frozen, Source
from domain.facts.values import Day, Money
from domain.messages import terms

Outcome = Literal["upheld", "partly_upheld", "rejected"]
STEP_NAMES = terms(
    "CorrectionsProposed",
    "DisputeAnswered",
    "DisputeEscalated",
    "DisputeOpened",
    "DisputeResolved",
    "DisputeWithdrawn",
    "EvidenceAttached",
    "TalksExtended",
    "TimeBarWaived",
)


class DisputeStep(Step):
    KIND = "disputes"

    dispute: str
    by: str = ""  # an earlier release left it empty when a clerk named no party
    text: str = ""

    def key(self) -> str:
        return self.dispute


class DisputeOpened(DisputeStep):
    """`by` is the claimant and `text` its reason."""

    subject: Literal["invoice", "statement", "fact"]
    against: str
    amount: Money
    span: str
    invoice: str = ""
    line: str = ""
    fact: int | None = None  # its position
    time_barred: bool = False
    withholds: bool = False  # the party that owes objected before the due date


class TimeBarWaived(DisputeStep):
    pass


class DisputeAnswered(DisputeStep):
    pass


class TalksExtended(DisputeStep):
    until: Day


class DisputeEscalated(DisputeStep):
    pass


class DisputeWithdrawn(DisputeStep):
    pass


class DisputeResolved(DisputeStep):
    """The corrections that were accepted follow it in the same transaction."""

    outcome: Outcome
    corrections: int = 0
    version: int = Field(default=0, exclude_if=lambda number: not number)  # the proposal that was accepted


class EvidenceAttached(DisputeStep):
    name: str
    digest: str
    size: int


class CorrectionsProposed(DisputeStep):
    """It replaces its author's earlier version. Its facts have their own stream, so that listing stays quick."""

    proposal: int  # counts from 1 in each dispute
    facts: int


class FactProposed(Step):
    """A fact that counts for nothing yet. It is held as the ledger would store it, and read through the allow-list."""

    KIND = "proposals"

    dispute: str
    proposal: int
    topic: str
    content: str
    source: Source

    def key(self) -> str:
        return f"{self.dispute}|{self.proposal}"


class EvidenceStored(Step):
    """A file's bytes, kept once however often it is attached."""

    KIND = "evidence_files"

    digest: str  # SHA-256
    base64: str

    def key(self) -> str:
        return self.digest


class EvidenceFile(Frozen):
    name: str
    content: bytes
