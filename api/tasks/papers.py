"""An auditor's working papers and sample. Both hold every party's figures, so no participant is given them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated

from api.layouts.view import Block, Notices, Verdict
from api.tasks.arguments import Argument
from api.tasks.caller import Viewpoint
from api.tasks.common_arguments import PARTY, InSpan, writes
from api.tasks.files import Output
from api.tasks.roles import INSIDERS
from api.tasks.task import task
from api.writers.destinations.documents import document_kind
from domain.messages import Message, label
from ledger.auditing import papers as auditing
from projections.papers.sample import Draw

_WHOSE = replace(PARTY, help=label("A plant, a wholesale buyer or a customer."))
_SIZE = Argument(label("Size"), label("How many amounts to draw."), "N")
_SEED = Argument(label("Seed"), label("The same seed draws the same sample."), "N")


@dataclass(frozen=True)
class PapersWritten:
    party: str
    position: int
    differences: int
    notices: list[Message]


@task(
    "papers",
    label("Working papers"),
    label("Write a workbook that works a party's day or month again in live formulas, beside the ledger's figures."),
    "audit",
    INSIDERS,
    engines=True,
    route="GET /papers/{span}",
)
def papers(
    viewpoint: Viewpoint,
    span: InSpan,
    party: Annotated[str, _WHOSE],
    out: Annotated[Output, writes("xlsx", kind=lambda _: document_kind("papers"))],
) -> PapersWritten:
    from api.writers.working_papers.workbook import working_papers

    context = viewpoint.context
    position = viewpoint.position
    with viewpoint.heavy_work():
        worked = auditing.working_papers(context, span, party, position, viewpoint.engine, viewpoint.caller.progress)
        out.write(
            f"papers-{party}-{span}.xlsx", working_papers(worked, context.head(position), viewpoint.engine, out.lang)
        )
    return PapersWritten(party, position, worked.differences(), worked.settlement.notices.messages())


@papers.shows
def show_papers(written: PapersWritten) -> Iterator[Block]:
    yield Notices(written.notices)
    if written.differences:
        differ = label("Worked again from their inputs, {count:figure differs|figures differ} from the ledger.")
        yield Verdict(False, differ.filled(count=written.differences))
    else:
        yield label(
            "Wrote the working papers of {party}, as of position {position}.",
            party=written.party,
            position=written.position,
        )


@dataclass(frozen=True)
class SampleWritten:
    position: int
    seed: int
    drawn: int
    population: int
    notices: list[Message]


@task(
    "sample",
    label("Audit sample"),
    label("Draw amounts at random, weighted by money, and trace each to its source files and rows."),
    "audit",
    INSIDERS,
    engines=True,
    route="GET /samples/{span}",
)
def sample(
    viewpoint: Viewpoint,
    span: InSpan,
    out: Annotated[Output, writes("xlsx", kind=lambda _: document_kind("sample"))],
    size: Annotated[int, _SIZE] = 25,
    seed: Annotated[int, _SEED] = 1,
    party: Annotated[str | None, _WHOSE] = None,
) -> SampleWritten:
    from api.writers.documents.excel import xlsx
    from api.writers.working_papers.sample import sample_document

    context = viewpoint.context
    position = viewpoint.position
    draw = Draw(size, seed, party)
    with viewpoint.heavy_work():
        found = auditing.sample(context, span, draw, position, viewpoint.engine, viewpoint.caller.progress)
        document = sample_document(found, context.head(position), viewpoint.engine, out.lang)
        out.write(f"sample-{span}-{seed}.xlsx", xlsx(document))
    return SampleWritten(position, seed, len(found.drawn), found.population, found.settlement.notices.messages())


@sample.shows
def show_sample(written: SampleWritten) -> Iterator[Block]:
    yield Notices(written.notices)
    yield label(
        "Drew {drawn:,} of {population:,} amounts with seed {seed}, as of position {position}.",
        drawn=written.drawn,
        population=written.population,
        seed=written.seed,
        position=written.position,
    )
