"""Finds a text file's encoding: the one it marks, UTF-8, or Windows-1258 where that gives Vietnamese."""

import codecs
import re
import unicodedata

from api.readers.cells import legacy_fonts
from api.readers.grid import at_place, place_of
from domain.errors import Refusal
from domain.event import Source
from domain.messages import Message, Option, label

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TONES = ("", "\u0300", "\u0301", "\u0303", "\u0309", "\u0323")
_LETTERS = "đ" + "".join(unicodedata.normalize("NFC", vowel + tone) for vowel in "aăâeêioôơuưy" for tone in _TONES)
_ACCENTED = "".join(letter for letter in _LETTERS + _LETTERS.upper() if not letter.isascii())
_NOT_VIETNAMESE = re.compile(f"[^\\x00-\\x7f{_ACCENTED}\u00a0₫–—‘’“”…°²³×]|[{_ACCENTED}]{{4}}")
LEGACY = "cp1258"


def encoding_of(name: str, data: bytes, chosen: str | None) -> str:
    """`chosen` is for files that neither mark their encoding nor are UTF-8, so one option serves a mixed folder."""
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    if chosen:
        _check_known(chosen)
    if not marked and data.isascii():
        return "utf-8"
    faults = {}
    for encoding in [marked] if marked else ["utf-8", chosen or LEGACY]:
        try:
            text = data.decode(encoding)
        except UnicodeError as error:
            faults[encoding] = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            continue
        if chosen or encoding != LEGACY or not _NOT_VIETNAMESE.search(unicodedata.normalize("NFC", text)):
            return encoding
    if not marked and legacy_fonts.is_in_legacy_font(data.decode("latin-1")) and not _is_mostly_utf8(data):
        garbled = Message(
            "encoding.legacy_font",
            "its text seems to be in a TCVN3 (.VnTime) or VNI font, which no encoding reads. {advice}",
            advice=legacy_fonts.ADVICE,
        )
        raise Refusal(at_place(name, garbled))
    cause = Message(
        "encoding.other",
        "the text's encoding is not {expected}. Save it as CSV UTF-8, or name"
        " its encoding with {option} (such as cp1252).",
        expected=marked or chosen or label("UTF-8 or Vietnamese Windows-1258"),
        option=Option("encoding"),
    )
    raise Refusal(at_place(place_of(Source(file=name, rows=(max(faults.values()),))), cause))


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    return 2 * text.count("\ufffd") < len(text) - len(text.encode("ascii", "ignore"))


def _unmarked_utf16(data: bytes) -> str | None:
    even = data[0:400:2].count(0)
    odd = data[1:400:2].count(0)
    if 4 * max(even, odd) <= len(data[:400]) or 4 * min(even, odd) > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _check_known(encoding: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        raise Refusal(
            Message(
                "encoding.unknown",
                "There is no encoding named {name!r}. Try utf-8, cp1258 or cp1252.",
                name=encoding[:40],
            )
        ) from None
