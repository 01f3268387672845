"""Finds what a grid leaves unsaid in the options, or in an earlier answer. Failing both, it asks."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from datetime import date

from api.readers.cells.dates import Dates
from api.readers.cells.words import fold, plain_words, text_of
from api.readers.grid import Cell, Grid
from api.readers.intake import Intake
from api.readers.questions import OptionName, Question
from domain.file_answers import FileQuestionAnswered
from domain.messages import Message, Option, joined, some_of

_DATES = re.compile(
    r"\d+(?:[-/._]\d+)+|(?<![a-z])(?:ngay|thang|nam|t)[ _-]?\d+|(?<![a-z0-9])(?:20\d\d|\d{6}|\d{8})(?!\d)"
)
_ASKED = Message("question.asked", "{prompt} The file does not say, so give {option}.")
_ASKED_UNLESS_PRICES = Message("question.asked_unless_prices", "{prompt} Unless they are prices, give {option} too.")
_CHOICES = Message("question.choices", "It takes {choices}.")
_RECALLED = Message(
    "question.recalled",
    "{option} was taken to be {answer}, as it was answered for an earlier file"
    " of this shape. If that is wrong, give the option.",
)


def _without_dates(cell: Cell) -> str:
    return fold(_DATES.sub("", plain_words(cell)))


class Asking:
    def __init__(self, grid: Grid, intake: Intake, shape: Iterable[Cell]) -> None:
        """`shape` is what files of this kind have in common: their titles and headings."""
        self.grid = grid
        self.intake = intake
        words = "|".join(filter(None, map(_without_dates, (grid.source.sheet, *shape))))
        self._shape = hashlib.sha256(words.encode()).hexdigest()
        self._file_name = _without_dates(grid.source.file.rpartition("/")[2])
        self._answers: dict[OptionName, str | None] = {}

    @property
    def is_open(self) -> bool:
        """Whether some question has no answer."""
        return None in self._answers.values()

    def answer(self, option: OptionName, choices: Sequence[str] = (), usable: bool = True) -> str | None:
        """None if it has to be asked. An option that is not `usable` here was meant for another file."""
        if option not in self._answers:
            self._answers[option] = (self._given(option) if usable else None) or self._recalled(option, choices)
            if self._answers[option] is None:
                self._ask(Question(self.grid.source.file, option, tuple(choices)))
        return self._answers[option]

    def known(self, option: OptionName) -> str | None:
        """For what need not be asked."""
        return self._given(option) or self._recalled(option, ())

    def _given(self, option: OptionName) -> str | None:
        if not (value := getattr(self.intake.options, option)):
            return None
        self.intake.used_options.add(option)
        if option != "date":
            self.intake.answers.append(
                FileQuestionAnswered(
                    shape=self._shape, file_name=self._file_name, option=option, answer=text_of(str(value))
                )
            )
        return text_of(str(value))

    def first_day(self) -> date | None:
        answer = self.answer("date")
        return Dates().day(answer) if answer else None

    def foresee(self, option: OptionName, choices: Sequence[str]) -> None:
        """For what may be needed once the series is known, so that one round of questions is enough."""
        if not getattr(self.intake.options, option):
            self._ask(Question(self.grid.source.file, option, tuple(choices), needed=False))

    def _ask(self, question: Question) -> None:
        asked = _ASKED if question.needed else _ASKED_UNLESS_PRICES
        sentences = [asked.filled(prompt=question.prompt, option=Option(question.option))]
        if question.choices:
            sentences.append(_CHOICES.filled(choices=some_of(question.choices, 12)))
        self.intake.questions.append(question)
        self.intake.problem(self.grid.place(), joined(sentences))

    def _recalled(self, option: OptionName, choices: Sequence[str]) -> str | None:
        """A shape that has had two answers tells nothing, unless the file's name tells which."""
        earlier = [each for each in self.intake.register.answers if (each.shape, each.option) == (self._shape, option)]
        answers = {each.answer for each in earlier}
        if len(answers) > 1 or (option == "subject" and any(self._has_rivals(each, choices) for each in answers)):
            answers = {each.answer for each in earlier if each.file_name == self._file_name}
        if len(answers) != 1:
            return None
        [answer] = answers
        self.intake.notice(self.grid.place(), _RECALLED.filled(option=Option(option), answer=answer))
        return answer

    def _has_rivals(self, subject: str, choices: Sequence[str]) -> bool:
        """Two customers' files may have one shape, and so may two plants'."""
        loads = self.intake.register.consumers_meters
        return sum((choice in loads) == (subject in loads) for choice in choices) > 1
