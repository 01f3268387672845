"""Deadlines as an iCalendar file (RFC 5545), which Outlook and other calendars import."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, time
from pathlib import Path
from typing import NamedTuple

from domain.market_time import MARKET_ZONE
from domain.messages import Message, Wording, label
from ledger.files.destination import FileKind

_OPENING = "BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//vwem-ledger//deadlines//EN\r\n"
_LINE_BYTES = 75


class Appointment(NamedTuple):
    key: tuple[str, ...]  # the same in every export, so that importing again doubles nothing
    on: date
    hour: str  # such as 16:00, in market time; with none it takes the whole day
    title: Message
    details: Message


def _is_ours(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_OPENING)) == _OPENING.encode()


CALENDAR = FileKind(label("a calendar of deadlines"), _is_ours)


def icalendar(appointments: Iterable[Appointment], words: Wording, written_at: datetime) -> bytes:
    lines = [line for appointment in appointments for line in _event(appointment, words, written_at)]
    return (_OPENING + "".join(map(_folded, [*lines, "END:VCALENDAR"]))).encode()


def _event(appointment: Appointment, words: Wording, written_at: datetime) -> Iterator[str]:
    identity = repr((appointment.key, str(appointment.title)))
    yield "BEGIN:VEVENT"
    yield f"UID:{hashlib.sha256(identity.encode()).hexdigest()[:32]}@vwem-ledger"
    yield f"DTSTAMP:{_in_utc(written_at)}"
    if appointment.hour:
        due = datetime.combine(appointment.on, time.fromisoformat(appointment.hour), MARKET_ZONE)
        yield f"DTSTART:{_in_utc(due)}"
    else:
        yield f"DTSTART;VALUE=DATE:{appointment.on:%Y%m%d}"
    yield f"SUMMARY:{_escaped(words(appointment.title))}"
    yield f"DESCRIPTION:{_escaped(words(appointment.details))}"
    yield "TRANSP:TRANSPARENT"
    yield "END:VEVENT"


def _in_utc(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y%m%dT%H%M%SZ}"


def _escaped(text: str) -> str:
    return "\\n".join(re.sub(r"([\\;,])", r"\\\1", text).splitlines())


def _folded(line: str) -> str:
    """A line is limited in bytes, and may not be cut inside a letter."""
    parts = [""]
    for letter in line:
        if len((parts[-1] + letter).encode()) > _LINE_BYTES:
            parts.append(" ")
        parts[-1] += letter
    return "\r\n".join(parts) + "\r\n"
