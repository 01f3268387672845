"""What a person's own words may hold."""

import re
import unicodedata

from domain.errors import Invalid, Refusal
from domain.messages import Message

MOST_LETTERS = 2_000

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# These reorder the letters around them, so that GEN could read as NEG.
DIRECTION_CONTROLS = dict.fromkeys([0x061C, 0x200E, 0x200F, *range(0x202A, 0x202F), *range(0x2066, 0x206A)])


def without_direction_controls(text: str) -> str:
    """For new text only: a stored event must read back as it was written."""
    return text if text.isascii() else text.translate(DIRECTION_CONTROLS)


def printable(text: str) -> str:
    if _CONTROL.search(text):
        raise Invalid(Message("text.control_character", "it holds a control character"))
    return unicodedata.normalize("NFC", text)


def on_one_line(text: str) -> str:
    return printable(" ".join(text.split()))


def one_line(text: str, what: Message | str) -> str:
    """Free text that does not arrive in a table, such as a reason."""
    try:
        if len(text) > MOST_LETTERS:
            raise Invalid(Message("text.too_long", "it is longer than {most:,} characters", most=MOST_LETTERS))
        return on_one_line(without_direction_controls(text))
    except Invalid as invalid:
        refused = Message("text.refused", "{what} cannot be recorded: {cause}.")
        raise Refusal(refused.filled(what=what, cause=invalid.message)) from None
