"""Deadlines that the law gives to the hour, and the calendar file."""

from datetime import date, datetime

import pytest

from api.writers.reports.calendar import Appointment, icalendar
from domain.market_time import MARKET_ZONE
from domain.messages import ENGLISH, verbatim
from ledger.context import Context

EVENT = ("E1", "--kind", "test", "--subject", "HYD", "--start", "2026-06-10 08:00", "--end", "2026-06-10 09:00")


@pytest.fixture
def clock(monkeypatch):
    def set_to(text):
        now = datetime.fromisoformat(text).replace(tzinfo=MARKET_ZONE)
        monkeypatch.setattr(Context, "now", now)
        monkeypatch.setattr(Context, "today", now.date())

    return set_to


@pytest.mark.parametrize(
    ("step", "hour", "late"),
    [
        ("declare", "10:00", False),
        ("declare", "10:01", True),
        ("determine", "14:59", False),
        ("determine", "15:01", True),
    ],
)
def test_a_step_on_an_event_is_late_after_its_hour(issued, clock, step, hour, late):
    clock(f"2026-06-11 {hour}")
    assert ("(late)" in issued("event", step, *EVENT).out) == late


def test_a_party_has_until_noon_to_answer(issued, clock):
    def overdue():
        return [duty["kind"] for duty in issued("calendar", "--json").json() if duty["overdue"]]

    issued("statements", "publish", "2026-06-05", "--for", "GEN", "--date", "2026-06-09")
    clock("2026-06-11 11:59")
    assert overdue() == []
    assert "until 12:00 today" in issued("statements", "finalise", "2026-06-05", "--for", "GEN", status=2).err
    clock("2026-06-11 12:01")
    assert overdue() == ["answer_statement"]
    issued("statements", "finalise", "2026-06-05", "--for", "GEN")


def test_the_calendar_file_has_market_hours_and_whole_days(issued):
    path = issued.folder / "due.ics"
    issued("statements", "publish", "2026-06-05", "--for", "GEN", "--date", "2026-06-09")
    issued("calendar", "--date", "2026-07-02", "--out", path)
    lines = path.read_text("utf-8").splitlines()
    starts = ["DTSTART:20260611T050000Z", "DTSTART:20260611T090000Z", "DTSTART;VALUE=DATE:20260731"]
    assert [line for line in lines if line.startswith("DTSTART")] == starts
    issued("calendar", "--date", "2026-07-03", "--out", path)
    assert {line for line in lines if line.startswith("UID")} < set(path.read_text("utf-8").splitlines())


def test_a_users_text_stays_text_in_a_calendar():
    title = "ệ" * 40 + ",;\\\r\nEND:VEVENT"
    appointment = Appointment(("a",), date(2026, 6, 1), "", verbatim(title), verbatim(""))
    content = icalendar([appointment], ENGLISH, datetime.now(MARKET_ZONE))
    assert max(map(len, content.split(b"\r\n"))) <= 75
    assert "SUMMARY:" + "ệ" * 40 + r"\,\;\\\nEND:VEVENT" in content.decode().replace("\r\n ", "").split("\r\n")


def test_a_generator_proposes_the_end_of_a_confirmed_event(issued):
    issued("event", "determine", *EVENT[:-2], "--date", "2026-06-11")
    issued("event", "confirm", "E1", "--date", "2026-06-11")
    issued("event", "contest", "E1", *EVENT[-2:], "--reason", "It ended at nine", "--date", "2026-06-25")
    shown = issued("event", "show", "E1", "--json").json()
    assert (shown["counted"]["end"], shown["reasons"]) == (None, ["contested: It ended at nine"])
    issued("event", "confirm", "E1", *EVENT[-2:], "--date", "2026-07-10")
    assert issued("event", "show", "E1", "--json").json()["counted"]["end"] == "2026-06-10T09:00:00"


def test_the_checklist_follows_the_month(issued):
    def states(month):
        return {step["name"]: step["state"] for step in issued("checklist", month, "--json").json()["steps"]}

    assert states("2026-07").items() >= {"facts": "done", "issue": "to_do", "payments": "not_yet"}.items()
    assert states("2026-06").items() >= {"statements": "left_open", "issue": "done", "payments": "do_next"}.items()
    assert [duty["party"] for duty in issued("checklist", "2026-06", "--json").json()["late"]] == ["SB"]
    issued("pay", "GEN-000001", 1_584_000_000, "--date", "2026-07-31")
    assert states("2026-06")["payments"] == "done"
