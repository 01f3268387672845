import pytest

from tests.billing.markets import INVOICE


def monthly(vwem, month):
    return [row["on"] for row in vwem("timetable", month, "--json").json() if row["about"] == month]


def due(vwem, day, *options):
    duties = vwem("calendar", "--date", day, "--json", *options).json()
    return [(d["kind"], d["party"], d["due_on"], d["working_days_late"]) for d in duties]


@pytest.mark.parametrize(
    ("month", "tenth", "thirteenth"),
    [
        ("2026-06", "2026-07-14", "2026-07-17"),
        ("2026-01", "2026-02-13", "2026-02-25"),  # Tết is 16 to 20 February
        ("2025-04", "2025-05-16", "2025-05-21"),  # 1 May is a holiday, and the 2nd was swapped
        ("2019-04", "2019-05-14", "2019-05-17"),  # Saturday 4 May was worked
    ],
)
def test_monthly_deadlines_count_working_days(issued, month, tenth, thirteenth):
    assert monthly(issued, month) == [tenth, thirteenth]


def test_users_can_add_days_off_and_days_worked(issued):
    issued("import", issued.files(calendar_days="date,working,name\n2026-07-02,no,Storm\n2026-07-18,yes,Made up"))
    assert monthly(issued, "2026-06") == ["2026-07-15", "2026-07-18"]


def test_a_days_deadlines_count_calendar_days(issued):
    assert [(row["on"][-2:], row["hour"]) for row in issued("timetable", "2026-06-05", "--json").json()] == [
        ("06", "10:00"), ("06", "15:00"), ("09", "16:00"), ("10", "16:00"), ("11", "12:00"), ("11", "16:00"),
    ]  # fmt: skip


def test_a_duty_is_listed_until_it_is_met(issued):
    issued("dispute", "open", INVOICE, "--by", "GEN", "--amount", 5, "--reason", "Short", "--date", "2026-07-20")
    assert due(issued, "2026-08-05") == [
        ("pay", "SB", "2026-07-31", 3),
        ("answer", "SB", "2026-08-04", 1),
        ("talk", "GEN", "2026-08-04", 1),
        ("issue", "OP", "2026-08-19", 0),
    ]
    assert [kind for kind, *_ in due(issued, "2026-08-05", "--for", "OTHER")] == ["issue"]
    issued("pay", INVOICE, 1_584_000_000, "--date", "2026-07-31")
    issued("dispute", "withdraw", "DSP-0001", "--date", "2026-08-05")
    assert due(issued, "2026-07-31")[0] == ("answer", "SB", "2026-08-04", 0)
    assert due(issued, "2026-08-05") == [("issue", "OP", "2026-08-19", 0)]


def test_a_declaration_awaits_the_operator_until_it_lapses(issued):
    issued("event", "declare", "E1", "--kind", "test", "--subject", "HYD", "--start", "2026-06-10 08:00")
    assert due(issued, "2026-06-12") == [("confirm_event", "OP", "2026-06-11", 1)]
    assert due(issued, "2026-06-17") == []


def test_a_daily_statement_is_followed_until_it_is_final(issued):
    issued("statements", "publish", "2026-06-05", "--for", "GEN", "--date", "2026-06-09")
    assert due(issued, "2026-06-12") == [
        ("answer_statement", "GEN", "2026-06-11", 1),
        ("finalise_statement", "OP", "2026-06-11", 1),
    ]
    issued("statements", "accept", "2026-06-05", "--by", "GEN", "--date", "2026-06-10")
    assert due(issued, "2026-06-10") == [("finalise_statement", "OP", "2026-06-11", 0)]
    issued("statements", "finalise", "2026-06-05", "--for", "GEN", "--date", "2026-06-11")
    assert due(issued, "2026-06-12") == []
