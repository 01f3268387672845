"""The names under which scripts know the timetable, which is in `domain.procedure`."""

from domain.procedure.deadlines import (
    ACCEPT_STATEMENT,
    BUYERS_STATEMENT,
    CONFIRM_EVENTS,
    DECLARE_EVENTS,
    FINAL_STATEMENT,
    GENERATORS_STATEMENT,
    MONTHLY_STATEMENT,
    REGISTER_DIFFERENCE,
)
from domain.procedure.timetable import Deadline, timetable

__all__ = [
    "ACCEPT_STATEMENT",
    "BUYERS_STATEMENT",
    "CONFIRM_EVENTS",
    "DECLARE_EVENTS",
    "FINAL_STATEMENT",
    "GENERATORS_STATEMENT",
    "MONTHLY_STATEMENT",
    "REGISTER_DIFFERENCE",
    "Deadline",
    "timetable",
]
