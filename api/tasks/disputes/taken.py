"""A step that was just taken, as each of its tasks answers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from api.layouts.view import Block, Link, Notices
from api.tasks.caller import Caller
from api.tasks.disputes import shapes, views
from api.tasks.disputing import case_reader
from domain.billing.disputes import Dispute
from domain.messages import Text, label, verbatim
from projections.billing.case import Version


@dataclass(frozen=True)
class Taken:
    dispute: Dispute
    version: Version | None = None  # priced at once only for a command; the other doors go on to the case


def taken(dispute: Dispute, file_notices: Sequence[Text] = ()) -> Taken:
    return Taken(replace(dispute, notices=(*map(verbatim, file_notices), *dispute.notices)))


def with_version(caller: Caller, step: Taken, by: str) -> Taken:
    if not caller.is_local:
        return step
    reader = case_reader(caller.at(), step.dispute.id)
    return replace(step, version=reader.version(reader.dispute.version_of(by)))


def send_step(step: Taken) -> shapes.Dispute:
    return shapes.Dispute.of(step.dispute)


def show_step(step: Taken) -> Iterator[Block]:
    yield views.where_it_stands(step.dispute)
    yield Notices(step.dispute.notices)
    yield link_to(step.dispute)


def link_to(dispute: Dispute) -> Link:
    return Link(label("Go to the dispute"), "dispute show", {"dispute": dispute.id})
