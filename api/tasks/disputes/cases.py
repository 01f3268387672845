"""Looking at disputes, and writing the case file."""

from collections.abc import Iterator
from dataclasses import replace
from tempfile import TemporaryFile
from typing import Annotated, Any

from api.layouts.view import Block, Cell, Link, Notices, Table
from api.tasks import disputing
from api.tasks.arguments import Argument
from api.tasks.caller import Viewpoint
from api.tasks.common_arguments import SPAN, AnyParty, writes, writes_folder
from api.tasks.disputes import shapes, views
from api.tasks.disputes.arguments import DisputeId
from api.tasks.files import Output
from api.tasks.receipts import how_to_approve
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import task
from api.writers import Destination, copy_of
from api.writers.reports import case_file
from domain.billing.disputes import Dispute
from domain.market_time import Span
from domain.messages import Term, label
from ledger.billing.dispute_files import evidence_bytes
from projections.billing.case import Case, Priced
from projections.billing.worth import Worth

_ONE_SPAN = replace(SPAN, positional=False, help=label("Price over this span alone, before VAT."))
_SAVE = replace(writes_folder(), help=label("Write its evidence files here."), only_local=True)
_WHOSE = Argument(label("Party"), label("Whose version. The claimant's by default."), "ID", widget="party")
_CASE_FILE = replace(writes("zip", kind=lambda _: case_file.CASE_FILE), positional=True)


@task(
    "dispute list",
    label("Disputes"),
    label("List the disputes, in the order in which they were opened."),
    "procedure",
    EVERY_ROLE,
    route="GET /disputes",
    page="/disputes",
)
def list_disputes(viewpoint: Viewpoint, party: AnyParty = None) -> list[Dispute]:
    return disputing.disputes(viewpoint, party)


@list_disputes.sends
def send_disputes(found: list[Dispute]) -> list[shapes.Dispute]:
    return [shapes.Dispute.of(each) for each in found]


@list_disputes.prints
def print_disputes(found: list[Dispute]) -> list[dict[str, Any]]:
    return [shapes.printed_summary(each) for each in found]


@list_disputes.shows
def show_disputes(found: list[Dispute]) -> Iterator[Block]:
    columns = [label("Dispute"), label("Opened on"), label("Raised by"), label("Against"), label("About")]
    columns += [label("Amount (đồng)"), label("Status")]
    yield Table(columns, [*map(_row, found)]) if found else label("There are no disputes.")


def _row(dispute: Dispute) -> list[Cell]:
    opened = dispute.opened
    name = Link(dispute.id, "dispute show", {"dispute": dispute.id})
    parties = map(views.who, dispute.parties)
    return [name, opened.on, *parties, views.about(dispute), opened.amount, Term(dispute.status)]


@task(
    "dispute show",
    label("A dispute's case"),
    label("Show a dispute's steps, its versions side by side, what was decided, and the adjustments that followed."),
    "procedure",
    EVERY_ROLE,
    route="GET /disputes/{dispute}",
    page="/disputes",
)
def get_dispute(
    viewpoint: Viewpoint,
    dispute: DisputeId,
    span: Annotated[Span | None, _ONE_SPAN] = None,
    save: Annotated[Output | None, _SAVE] = None,
) -> Case:
    reader = disputing.case_reader(viewpoint, dispute, span)
    if save:
        with save.as_folder() as folder:
            for name, content in _evidence(viewpoint, reader.dispute):
                Destination(folder / name, copy_of(content)).write(content)
    return reader.case()


get_dispute.sends(shapes.case_of)
get_dispute.prints(shapes.printed_case)


@get_dispute.shows
def show_dispute(case: Case) -> Iterator[Block]:
    yield from views.show_case(case)
    if not case.dispute.ended:
        yield how_to_approve(case.position)


def _evidence(viewpoint: Viewpoint, dispute: Dispute) -> Iterator[tuple[str, bytes]]:
    facts = viewpoint.context.facts(viewpoint.position)
    for name, digest in {case_file.plain_name(held): held.digest for held in dispute.evidence}.items():
        yield name, evidence_bytes(facts, digest)


@task(
    "dispute worth",
    label("What a version is worth"),
    label("Show what one version would change, line by line in every account."),
    "procedure",
    EVERY_ROLE,
    route="GET /disputes/{dispute}/worth",
)
def get_worth(viewpoint: Viewpoint, dispute: DisputeId, by: Annotated[str, _WHOSE] = "") -> Worth:
    reader = disputing.case_reader(viewpoint, dispute)
    return reader.worth(reader.dispute.version_of(by) if by else reader.dispute.proposal)


@get_worth.sends
def send_worth(worth: Worth) -> shapes.Worth:
    return shapes.Worth.of(worth)


@get_worth.shows
def show_worth(worth: Worth) -> Iterator[Block]:
    return views.show_priced(label("Proposed corrections"), Priced(worth, notices=worth.notices))


@task(
    "dispute export",
    label("The case file"),
    label("Write the case file: a PDF of the whole case, with its evidence. It holds nothing of a third party's."),
    "procedure",
    EVERY_ROLE,
    route="GET /disputes/{dispute}/file",
)
def export_case(viewpoint: Viewpoint, dispute: DisputeId, out: Annotated[Output, _CASE_FILE]) -> Case:
    case = disputing.case_reader(viewpoint, dispute, for_both=True).case()
    head = viewpoint.context.head(viewpoint.position)
    document = case_file.case_document(case.dispute, views.show_case(case), viewpoint.participants(), head)
    with TemporaryFile() as file, viewpoint.heavy_work():
        case_file.pack(file, case.dispute.id, replace(document, lang=out.lang), _evidence(viewpoint, case.dispute))
        file.seek(0)
        out.write(f"{case.dispute.id}.zip", file)
    return case


export_case.sends(shapes.case_of)


@export_case.shows
def show_export(case: Case) -> Iterator[Block]:
    shown = [*(version.priced for version in case.versions), *(decided.priced for decided in case.decisions)]
    yield Notices([notice for priced in shown for notice in priced.notices])
