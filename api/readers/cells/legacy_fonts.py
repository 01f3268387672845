"""Text typed for a TCVN3 (.VnTime) or VNI font, which shows as Vietnamese only in that font."""

import re

from domain.messages import Message

ADVICE = Message("font.advice", "Convert the text to Unicode, as UniKey's toolkit does, and save the file again.")
_TCVN3 = r"[A-Za-z][¡-¬¶-¹»-¾][a-z]|(?<!\w)[®§][a-z¡-ÿ]|[a-z][ÆÇÈ-ÏÑÖ×ØÜÞß][a-z]|[A-Za-z][µ¶¸¹«¬](?![\w)])"
_VNI = r"[aeoAEO][âÂ][a-zA-Z]|[aeouyôöAEOUYÔÖ][ûïøÛÏØ]|[aeoAEO][äåÄÅ]|[aAoO][ùÙ][a-zA-Z]|[öÖ][ôÔ]|(?<!\w)[ñÑ]\w"
_LOOK_ALIKES = re.compile(f"{_TCVN3}|{_VNI}")


def is_in_legacy_font(text: str) -> bool:
    """By runs of Latin-1 letters and signs that Vietnamese in Unicode never has."""
    return not text.isascii() and bool(_LOOK_ALIKES.search(text))
