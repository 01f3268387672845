"""A new life cycle is a table. This one is made up, so that only the shared mechanism is tested."""

from dataclasses import dataclass
from datetime import date, time
from typing import ClassVar

import pytest

from domain.errors import IllegalMove
from domain.messages import verbatim
from domain.procedure.life_cycle import Awaited, Life, Move, Taken, Within
from domain.procedure.working_days import WorkingDays

FRIDAY = date(2026, 7, 3)
MONDAY = date(2026, 7, 6)


@dataclass
class Application(Life):
    MOVES: ClassVar = {
        "apply": Move(to="applied", after=("", "returned")),
        "return": Move(to="returned", after=("applied",)),
        "attach": Move(during=("applied",)),
    }
    AWAITED = (
        Awaited("check", verbatim("Check"), "operator", ("applied",), Within(working_days=2, at=time(16))),
        Awaited("mend", verbatim("Mend"), "member", ("returned",), Within(days=10, since="apply")),
    )
    title = verbatim("The file")
    calendar = WorkingDays(lambda day: day.weekday() < 5)
    history: tuple = ()


def duties(*history):
    found = Application(history).duties("A1", {"operator": "OP", "member": "GEN"})
    return [(duty.kind, duty.party, duty.counterparty, str(duty.due_on), duty.due_at) for duty in found]


def test_a_limit_runs_from_the_move_that_set_the_status_or_from_the_one_named():
    assert duties(Taken("apply", FRIDAY), Taken("attach", MONDAY)) == [("check", "OP", "GEN", "2026-07-07", "16:00")]
    assert duties(Taken("apply", FRIDAY), Taken("return", MONDAY)) == [("mend", "GEN", "OP", "2026-07-13", "")]
    assert duties() == []


@pytest.mark.parametrize(
    ("history", "move", "why"),
    [
        ((), "return", "has not begun"),
        ((Taken("apply", FRIDAY),), "apply", "The file is applied"),
        ((Taken("apply", MONDAY),), "return", "its last step is dated 2026-07-06"),
    ],
)
def test_a_move_out_of_turn_or_dated_backwards_is_refused(history, move, why):
    with pytest.raises(IllegalMove, match=why):
        Application(history).require(move, FRIDAY)
