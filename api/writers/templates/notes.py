"""How the tables are filled in."""

from api.language.wording import Language
from api.layouts.inputs import Column
from api.layouts.inputs.measures import FRACTION, RAMP
from domain.messages import Message, joined, label

VIETNAMESE = Language("vi")
ENGLISH = Language("en")
ADVICE = (
    label("Fill in the sheets you need, delete every example row, then import this file."),
    label("Dark columns are required and light ones optional. Point at a heading to read its note."),
    label("Leave out a row whose value is not known. Never type 0 for it."),
    label("To withdraw a recorded row, add a column named retract and write yes in it."),
)
CHOOSE = label("Choose from the list.")
_BY_KIND = {
    "text": label("Text."),
    "choice": CHOOSE,
    "flag": label("yes or no."),
    "number": label("A number."),
    "integer": label("A whole number."),
    "day": label("A date: 2026-10-31 or 31/10/2026."),
    "moment": label("Date and time in Vietnam: 2026-10-31 08:30:00."),
    "month": label("A month: 2026-10."),
    "clock": label("A time of day, from 00:00 to 24:00."),
    "slots": label("A number from 1, or a range such as 1-48."),
}


def column_note(column: Column) -> Message:
    sentences = [_BY_KIND[column.kind]]
    if column.measure and column.measure != FRACTION:
        unit = label("MW/min") if column.measure == RAMP else column.measure.base
        sentences.append(label("In {unit}.", unit=unit))
    if column.key:
        sentences.append(label("Part of the row's key."))
    if column.may_be_empty:
        sentences.append(label("May be left empty."))
    return joined(sentences)
