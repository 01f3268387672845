"""A party's files, dropped in together: its facts are recorded, and its statements are set aside to be checked."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from api.readers.containers.files import File, Gathering
from api.readers.containers.opening import grids_of
from api.readers.importing import Import
from api.readers.mentions import mentions_in
from api.readers.options import NO_OPTIONS, ReadOptions
from api.readers.questions import Question, Unsaid
from api.readers.statements.taking import is_statement
from api.readers.statements.their_file import TheirFile, read_their_file
from api.tasks.caller import Caller, today
from api.tasks.checking.desks import PartyDesk
from api.tasks.checking.form import Answers, Part, about_files, answers_to, tables_of, with_answers
from api.tasks.checking.situation import Situation
from api.tasks.files import SentFile
from api.tasks.importing import Terms, record_batch
from domain.errors import Refusal
from domain.market_time import Span
from domain.messages import Message, Text, joined, some_of
from projections.reconcile.theirs import TheirEvents

_AMENDED = "Amended in the console's form"
_LEFT_OUT = Message("dropped.left_out", "{file} was left out, and nothing in it was checked or recorded.")


@dataclass
class Dropped:
    facts: list[File] = field(default_factory=list)
    statements: list[File] = field(default_factory=list)
    left_out: list[Text] = field(default_factory=list)  # one file that cannot be read does not stop the rest
    parts: list[Part] = field(default_factory=list)

    @property
    def needs_answers(self) -> bool:
        return any(part.is_open for part in self.parts)


def look_through(caller: Caller, desk: PartyDesk, files: Sequence[SentFile], said: Answers) -> Dropped:
    """Records nothing. `said` is what earlier forms said of these files."""
    options = with_answers(NO_OPTIONS, said)
    dropped = Dropped()
    statements: list[TheirFile] = []
    questions: list[Question] = []
    for file in Gathering(dropped.left_out, dropped.left_out).from_uploads((each.name, each.read()) for each in files):
        try:
            theirs = _statement_in(file, caller, options)
        except Unsaid as unsaid:
            dropped.statements.append(file)
            questions += unsaid.questions
        except Refusal as refusal:
            causes = some_of([refusal.message, *refusal.details], 4)
            dropped.left_out.append(joined([_LEFT_OUT.filled(file=file.name), causes]))
        else:
            (dropped.statements if theirs else dropped.facts).append(file)
            statements += [theirs] if theirs else []
    if files and not (dropped.facts or dropped.statements):
        raise Refusal(Message("dropped.unreadable", "None of these files can be read."), dropped.left_out)
    mentions = mentions_in([(file.name, file.data) for file in dropped.facts], caller.context, options)
    spans: Sequence[Span | None] = [theirs.span for theirs in statements if theirs.span] or [mentions.days]
    first_day = min((span.first for span in spans if span), default=today()).replace(day=1)
    situation = Situation(desk.role, mentions, statements, first_day)
    parts = [situation.own_party(), *desk.parts(situation)]
    subjects = {part.subject: part.title for part in parts if part.subject and part.is_open}
    dropped.parts = [*parts, *about_files([*mentions.questions, *questions], subjects)]
    return dropped


def _statement_in(file: File, caller: Caller, options: ReadOptions) -> TheirFile | None:
    """None for a file of facts, as Form 15 is. A bill may be a plain table of results."""
    read = partial(read_their_file, (file.name, file.data), None, options.for_file(file.name))
    if is_statement(grids_of(file, None, [])):
        theirs = read()
        events = [each for each in theirs.figures if isinstance(each, TheirEvents) and not each.every_outage]
        return None if len(events) == len(theirs.figures) else theirs
    alone = Import(caller.context, options)
    alone.read_files([file])
    if alone.every_question() or not (problems := alone.every_problem()):
        return None
    with suppress(Refusal):
        if (theirs := read()).rows:
            return theirs
    raise Refusal(problems[0], problems[1:])


def record_dropped(caller: Caller, dropped: Dropped, typed: Answers, reason: str = "") -> list[Text]:
    """The answers and the facts go in as one transaction. Returns its notices."""
    answers = answers_to(dropped.parts, typed)
    tables = tables_of(dropped.parts, answers)
    if not (tables or dropped.facts):
        return []
    found = Import(caller.context, with_answers(NO_OPTIONS, {**typed, **answers}))
    for table, rows in tables.items():
        found.add(partial(found.intake_of_rows, table, rows))
    found.read_files(dropped.facts)
    # Whoever changes a value in the form has seen the old one. A file's corrections still need their own reason.
    terms = Terms(reason or ("" if dropped.facts else _AMENDED))
    return record_batch(caller, found.finished(), terms).receipt.notices
