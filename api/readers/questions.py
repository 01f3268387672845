"""What a file leaves unsaid, as questions that a door can ask in one form."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from domain.errors import Refusal
from domain.messages import Message, Text, label, terms

OptionName = Literal["decimal", "subject", "date", "series", "measure", "minutes", "stamps"]
_NAMES = terms(OptionName, "encoding", "strict")
_PROMPTS = {
    "decimal": label("Is its decimal mark a point or a comma?"),
    "subject": label("Whose values are they?"),
    "date": label("Which day is the first value for?"),
    "series": label("Which series are the values?"),
    "measure": label("Which unit are the values in?"),
    "minutes": label("How many minutes does each value last?"),
    "stamps": label("Does each time mark the start or the end of its interval?"),
}


@dataclass(frozen=True)
class Question:
    file: str  # as `ReadOptions.by_file` names it
    option: OptionName  # the field of `ReadOptions` that answers it
    choices: tuple[str, ...] = ()  # none for a date, or where nothing is registered yet
    needed: bool = True  # or else it depends on another answer, and may be left empty

    @property
    def prompt(self) -> Message:
        return _PROMPTS[self.option]


class Unsaid(Refusal):
    """Some files leave something unsaid. The details name each question, beside any other problem."""

    def __init__(self, summary: Text, problems: Iterable[Text] = (), questions: Iterable[Question] = ()) -> None:
        super().__init__(summary, problems)
        self.questions = list(dict.fromkeys(questions))
