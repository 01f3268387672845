"""The verdicts on several files at once: one for each span that they are about."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from api.readers.options import ReadOptions
from api.readers.statements.their_file import TheirFile
from api.tasks.caller import Viewpoint
from api.tasks.files import SentFile
from api.tasks.reconciling import check, read_sent
from domain.errors import Refusal
from domain.market_time import Span
from domain.messages import Message, Option
from projections.reconcile import Reconciliation, Tolerance

_UNDATED = Message("reconcile.undated", "{file} does not say which days it is for. Give {option}.")


@dataclass(frozen=True)
class Checking:
    """How some files are to be checked."""

    span: Span | None = None  # by default, what each file says
    party: str | None = None
    tolerance: Tolerance = field(default_factory=Tolerance)
    options: ReadOptions = field(default_factory=ReadOptions)


@dataclass(frozen=True)
class Checked:
    files: list[str]
    found: Reconciliation
    company: str  # as they name it


def check_each(viewpoint: Viewpoint, files: Sequence[SentFile], how: Checking) -> list[Checked]:
    by_span: dict[Span, tuple[list[str], TheirFile]] = {}
    for file in files:
        with viewpoint.heavy_work():
            theirs = read_sent(file, how.span, how.options.for_file(file.name))
        if (span := how.span or theirs.span) is None:
            raise Refusal(_UNDATED.filled(file=file.name, option=Option("span")))
        names, earlier = by_span.get(span, ([], TheirFile()))
        together = replace(theirs, figures=earlier.figures + theirs.figures, notices=earlier.notices + theirs.notices)
        by_span[span] = [*names, file.name], together
    return [
        Checked(names, check(viewpoint, span, theirs, how.tolerance, how.party), _company(theirs))
        for span, (names, theirs) in sorted(by_span.items(), key=lambda each: (each[0].last, len(each[0])))
    ]


def _company(theirs: TheirFile) -> str:
    return next((heading.participant for heading in theirs.headings if heading.participant), "")
