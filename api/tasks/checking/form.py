"""One form for all that some files leave unsaid. Its answers become rows of the input tables."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from api.readers.options import ReadOptions
from api.readers.questions import Question
from api.tasks.arguments import parse_day, parse_decimal
from domain.errors import Refusal
from domain.facts.fact import Record
from domain.facts.values import canonical
from domain.messages import Message, Term, Text, joined

Answers = Mapping[str, str]
"""By each ask's key."""
_OF_A_FILE = "file|"
_EMPTY = Message("form.left_empty", "this is needed.")
_NO_CHOICE = Message("form.not_offered", "choose one of those offered.")


@dataclass(frozen=True)
class Ask:
    key: str
    prompt: Text
    value: str = ""  # what is on record, or what the files suggest
    kind: Literal["text", "number", "date"] = "text"
    choices: Mapping[str, Text | Term] = field(default_factory=dict)
    needed: bool = True
    hint: Text = ""

    def read(self, typed: str) -> str:
        text = typed.strip()
        if not text and self.needed:
            raise Refusal(_EMPTY)
        if text and self.choices and text not in self.choices:
            raise Refusal(_NO_CHOICE)
        if text and self.kind == "number":
            return self.value if text.replace(",", ".") == self.value else canonical(parse_decimal(text))
        return str(parse_day(text)) if text and self.kind == "date" else text


class Follows(NamedTuple):
    """A cell that goes by a choice. Under a choice that it does not list, its row is left out."""

    ask: Ask
    by_choice: Mapping[str, str]


Cell = str | Ask | Follows


@dataclass(frozen=True)
class Row:
    table: str
    cells: Mapping[str, Cell]
    is_new: bool = True  # if not, it is recorded only when one of its answers has changed

    @classmethod
    def amending(cls, record: Record, asked: Mapping[str, Cell]) -> "Row":
        """Its asks start from the values on record."""
        cells: dict[str, Cell] = {name: _text(value) for name, value in record.model_dump().items()}
        for name, cell in asked.items():
            cells[name] = replace(cell, value=str(cells[name])) if isinstance(cell, Ask) else cell
        return cls(record.KIND, cells, is_new=False)

    @property
    def asks(self) -> list[Ask]:
        cells = self.cells.values()
        return [cell.ask if isinstance(cell, Follows) else cell for cell in cells if not isinstance(cell, str)]

    def filled(self, answers: Answers) -> dict[str, str] | None:
        if not (self.is_new or any(answers[ask.key] not in ("", ask.value) for ask in self.asks)):
            return None
        row = {}
        for name, cell in self.cells.items():
            if not isinstance(cell, Follows):
                row[name] = cell if isinstance(cell, str) else answers[cell.key]
            elif answers[cell.ask.key] in cell.by_choice:
                row[name] = cell.by_choice[answers[cell.ask.key]]
            else:
                return None
        return row


@dataclass(frozen=True, kw_only=True)
class RowIfAnswered(Row):
    """It is left out while one of its answers is."""

    when: Ask

    @property
    def asks(self) -> list[Ask]:
        return [*super().asks, self.when]

    def filled(self, answers: Answers) -> dict[str, str] | None:
        return super().filled(answers) if answers[self.when.key] else None


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value)


@dataclass(frozen=True)
class Part:
    """One thing that the form asks about, such as a unit or a file."""

    title: Text
    rows: Sequence[Row] = ()
    questions: Sequence[Ask] = ()  # whose answers are not recorded
    subject: str = ""  # its id, if a file's values can be its own

    @property
    def asks(self) -> list[Ask]:
        asks = (*self.questions, *(ask for row in self.rows for ask in row.asks))
        return list({ask.key: ask for ask in asks}.values())

    @property
    def is_open(self) -> bool:
        """Whether the files cannot be taken until it has been shown."""
        return bool(self.questions) or any(row.is_new and row.asks for row in self.rows)


def answers_to(parts: Iterable[Part], typed: Answers) -> dict[str, str]:
    """What is not sent stays as it was offered. Every faulty answer is named at once."""
    answers = {}
    faults = []
    for part in parts:
        for ask in part.asks:
            try:
                answers[ask.key] = ask.read(typed.get(ask.key, ask.value))
            except Refusal as fault:
                faults.append(joined([joined([part.title, ask.prompt], ", "), fault.message], ": "))
    if faults:
        raise Refusal(Message("form.faulty", "Nothing was recorded. Mend these answers:"), faults)
    return answers


def tables_of(parts: Iterable[Part], answers: Answers) -> dict[str, list[dict[str, str]]]:
    tables: dict[str, list[dict[str, str]]] = {}
    for row in (row for part in parts for row in part.rows):
        if (filled := row.filled(answers)) and filled not in tables.get(row.table, ()):
            tables.setdefault(row.table, []).append(filled)
    return tables


def about_files(questions: Sequence[Question], subjects: Mapping[str, Text]) -> Iterator[Part]:
    """`subjects` are those that the same form will register."""
    for file in dict.fromkeys(question.file for question in questions):
        yield Part(file, questions=[_ask(question, subjects) for question in questions if question.file == file])


def _ask(question: Question, subjects: Mapping[str, Text]) -> Ask:
    is_worded = question.option in ("decimal", "stamps")
    choices: dict[str, Text | Term] = {choice: Term(choice) if is_worded else choice for choice in question.choices}
    if question.option == "subject":
        choices |= subjects
    return Ask(
        f"{_OF_A_FILE}{question.option}|{question.file}",
        question.prompt,
        value=next(iter(choices)) if len(choices) == 1 and question.needed else "",
        kind="date" if question.option == "date" else "text",
        choices=choices,
        needed=question.needed,
    )


def with_answers(options: ReadOptions, answers: Answers) -> ReadOptions:
    keys = (key.split("|", 2) for key in answers if key.startswith(_OF_A_FILE))
    return options.answering((file, option, answers[f"{_OF_A_FILE}{option}|{file}"]) for _, option, file in keys)
