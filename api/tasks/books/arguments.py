"""What the tasks on a participant's books share."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Annotated

from api.language.wording import PaperLanguage
from api.layouts.view import Block
from api.tasks.arguments import Argument
from api.tasks.common_arguments import PARTY, SPAN, parse_span, writes
from api.tasks.files import Output
from domain.errors import Refusal
from domain.market_time import Span
from domain.messages import Message, Option, label


def _parse_year_or_span(text: str) -> Span:
    year = text.strip()
    return parse_span(f"{year}-01..{year}-12" if re.fullmatch(r"[0-9]{4}", year) else text)


_YEAR_OR_SPAN: Argument = replace(
    SPAN,
    title=label("Year, month or days"),
    help=label("2026, 2026-10, 2026-07..2026-09 or 2026-10-05..2026-10-09."),
    parse=_parse_year_or_span,
)
BookSpan = Annotated[Span, _YEAR_OR_SPAN]
Bookholder = Annotated[str | None, replace(PARTY, help=label("The participant whose books they are."))]
Workbook = Annotated[Output | None, writes("xlsx")]


def named(party: str | None) -> str:
    """A participant need not name itself, but the operator must say whose books it means."""
    if not party:
        raise Refusal(Message("books.whose", "Say whose books these are. ({option})", option=Option("for")))
    return party


def write_workbook(out: Output | None, name: str, title: Message, blocks: Iterable[Block]) -> None:
    if out:
        from api.writers.reports.views import view_workbook

        out.write(f"{name}.xlsx", view_workbook(title, blocks, PaperLanguage(out.lang)))
