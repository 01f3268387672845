"""Disputes as a caller may see them, and the files that it sends to one."""

from collections.abc import Sequence
from functools import partial

from api.readers.options import ReadOptions
from api.tasks.caller import Caller, Viewpoint
from api.tasks.denials import Forbidden, about_own_input
from api.tasks.files import SentFile
from api.tasks.importing import read_batch
from domain.billing.dispute_steps import EvidenceFile
from domain.billing.disputes import MOST_FILE_BYTES, MOST_FILES, TOO_MANY_FILES, Dispute
from domain.errors import NotFound, Refusal
from domain.facts.fact import Batch
from domain.market_time import Span
from domain.messages import Message
from ledger.billing import disputing
from ledger.billing.dispute_case import Asked, CaseReader

_NO_DISPUTE = Message("access.no_dispute", "There is no dispute {name!r} of yours.")
_CANCELLED = Message(
    "dispute.cancelled_order", "To propose that an order was cancelled, give it in dispatch_orders with retract = yes."
)
_FOREIGN = Message(
    "dispute.foreign_facts",
    "You may propose corrections only to your own facts, to published ones, and to the values that another version "
    "in the dispute corrects. For anything else, or a new registration or contract, write to the operator.",
)


def disputes(viewpoint: Viewpoint, party: str | None = None) -> list[Dispute]:
    return disputing.disputes(viewpoint.context, viewpoint.whose(party), viewpoint.position)


def disputes_about(viewpoint: Viewpoint, month: Span) -> list[Dispute]:
    found = disputing.disputes_about(viewpoint.context, month, viewpoint.position)
    return [each for each in found if not viewpoint.party or viewpoint.party in each.parties]


def dispute(viewpoint: Viewpoint, name: str) -> Dispute:
    """The answer is the same whether it is someone else's or nobody's."""
    try:
        found = disputing.dispute(viewpoint.context, name, viewpoint.position)
        if not viewpoint.party or viewpoint.party in found.parties:
            return found
    except NotFound:
        if not viewpoint.party:
            raise
    raise NotFound(_NO_DISPUTE.filled(name=name[:60]))


def case_reader(viewpoint: Viewpoint, name: str, span: Span | None = None, for_both: bool = False) -> CaseReader:
    asked = Asked(viewpoint.party, for_both, span, partial(viewpoint.remembered, heavy=True))
    return CaseReader(viewpoint.context, dispute(viewpoint, name).id, viewpoint.position, asked)


def evidence_file(viewpoint: Viewpoint, name: str, digest: str) -> EvidenceFile:
    return disputing.dispute_evidence(viewpoint.context, dispute(viewpoint, name).id, digest)


def corrections_in(caller: Caller, files: Sequence[SentFile], options: ReadOptions, dispute: str = "") -> Batch:
    with about_own_input():
        batch = read_batch(caller, files, options)
    viewpoint = caller.at()
    if not (party := viewpoint.visibility):
        return batch
    if batch.cancelled_orders:
        raise Refusal(_CANCELLED)
    foreign = [entry for entry in batch.entries if not party.may_propose(entry.fact)]
    if foreign and dispute:
        case = case_reader(viewpoint, dispute)
        foreign = [entry for entry in foreign if party.links_anew(entry.fact) or not case.is_at_issue(entry.fact)]
    if foreign:
        raise Forbidden(_FOREIGN, [entry.source.where() for entry in foreign])
    return batch


def evidence_in(files: Sequence[SentFile]) -> list[EvidenceFile]:
    """One byte past the limit is enough for the ledger to refuse a file."""
    if len(files) > MOST_FILES:
        raise Refusal(TOO_MANY_FILES)
    return [EvidenceFile(name=file.name, content=file.read(MOST_FILE_BYTES + 1)) for file in files]
