"""A few events, and ways to reach the database behind the store's back."""

import sqlite3
from contextlib import closing
from datetime import date

import psycopg

from domain.facts.metering import MeterCorrected, MeterRead, MonthlyRegisterRead
from domain.facts.registry import ParticipantRegistered


def party(name):
    return ParticipantRegistered(participant=name, name=f"Công ty {name}", role="buyer")


def reading(meter, day, wh=1_000, event_type=MeterRead):
    return event_type(subject=meter, day=date(2026, 10, day), slots=(1,), exports=(wh,), imports=(0,))


EVENTS = [
    party("ĐL-BẮC"),
    reading("M1", 1),
    reading("M2", 1),
    reading("M1", 2),
    reading("M1", 5),
    reading("M1", 1, 2_000, MeterCorrected),
    MonthlyRegisterRead(plant="P", month="2026-10", kwh=5),
]


def fill(store):
    with store.writing("clerk") as writer:
        writer.append(*EVENTS[:5])
    with store.writing("clerk", "late reading") as writer:
        writer.append(*EVENTS[5:])


def positions(recorded):
    return [found.position for found in recorded]


def is_server(location):
    return location.startswith("postgresql://")


def sql(location, *statements):
    """Runs statements as any other program could, and returns the rows of the last."""
    connection = psycopg.connect(location) if is_server(location) else sqlite3.connect(location)
    with closing(connection):
        for statement in statements:
            cursor = connection.execute(statement)
        rows = cursor.fetchall() if cursor.description else []
        connection.commit()
        return rows


def tamper(location, *statements):
    """As the database's owner could: with the triggers out of the way."""
    if is_server(location):
        return sql(location, "ALTER TABLE market_events DISABLE TRIGGER USER", *statements)
    triggers = sql(location, "SELECT name FROM sqlite_master WHERE type = 'trigger'")
    return sql(location, *(f"DROP TRIGGER {name}" for (name,) in triggers), *statements)


def edit_state(location, position, old, new):
    replaced = f"replace(state, '{old}', '{new}')"  # in SQLite this leaves text where there were bytes
    if is_server(location):
        replaced = f"convert_to(replace(convert_from(state, 'UTF8'), '{old}', '{new}'), 'UTF8')"
    tamper(location, f"UPDATE market_events SET state = {replaced} WHERE id = {position}")
