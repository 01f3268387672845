from datetime import date, datetime

import pytest

from domain.billing.evidence import rulings
from domain.billing.tables import EventTimeEvidenced
from domain.engines import engine_version
from domain.procedure.payment import due_date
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
    assert monthly(issued, month)[-2:] == [tenth, thirteenth]


def test_users_can_add_days_off_and_days_worked(issued):
    issued("import", issued.files(calendar_days="date,working,name\n2026-07-02,no,Storm\n2026-07-18,yes,Made up"))
    assert monthly(issued, "2026-06")[-2:] == ["2026-07-15", "2026-07-18"]


def of_the_day(vwem, day):
    rows = vwem("timetable", day, "--json").json()
    return [(int(row["on"][-2:]) - int(day[-2:]), row["hour"], row["article"]) for row in rows]


def test_a_days_deadlines_count_calendar_days(issued):
    assert of_the_day(issued, "2019-06-05") == [
        (1, "10:00", "Decision 13, Art. 21(1)"),
        (1, "15:00", "Decision 13, Art. 21(3)"),
        (1, "15:00", "Decision 13, Art. 21(2)"),
        (2, "09:00", "Circular 45, Art. 85(1)"),
        (2, "09:00", "Circular 45, Art. 101"),
        (2, "16:00", "Circular 45, Art. 85(2)"),
        (2, "16:00", "Decision 13, Art. 21(5)"),
        (4, "16:00", "Circular 45, Art. 102(1)"),
        (5, "16:00", "Circular 45, Art. 85(3)"),
        (5, "16:00", "Circular 45, Art. 102(2)"),
        (6, "12:00", "Circular 45, Art. 102(3)"),
        (6, "16:00", "Circular 45, Art. 102(4)"),
    ]


def test_later_rulebooks_add_the_outages_form_and_cite_their_own_articles(issued):
    assert {(4, "16:00", "Circular 16, App. IV Art. 1(3)"), (6, "16:00", "Circular 16, Art. 105(4)")} < {
        *of_the_day(issued, "2026-06-05")
    }
    assert of_the_day(issued, "2026-08-05")[-1] == (6, "16:00", "Circular 29, Art. 110(4)")


def test_2012_has_its_own_deadlines(issued):
    assert [row[:2] for row in of_the_day(issued, "2012-10-05")] == [
        (1, "15:00"), (2, "09:00"), (2, "09:00"), (3, ""), (5, ""), (6, ""),
    ]  # fmt: skip
    assert monthly(issued, "2012-10") == ["2012-11-14", "2012-11-19", "2012-11-30"]


def test_the_parameter_rulebook_chooses_the_timetable(issued):
    issued("import", issued.files(parameters="name,subject,valid_from,value\nrulebook,,2026-09-01,vcgm-2012"))
    assert monthly(issued, "2026-10") == ["2026-11-13", "2026-11-19", "2026-11-30"]


def test_a_months_record_of_events_comes_before_its_registers(issued):
    assert [day[-2:] for day in monthly(issued, "2026-06")] == ["03", "06", "09", "14", "17"]
    assert [day[-2:] for day in monthly(issued, "2019-06")] == ["09", "12", "17"]


def test_a_year_with_no_announced_days_off_has_a_notice_until_they_are_imported(issued):
    assert "2061 are not confirmed" in issued("timetable", "2061-01").err
    assert "not confirmed" not in issued("timetable", "2026-06").err
    issued("import", issued.files(calendar_days="date,working\n2061-02-01,no"))
    assert "not confirmed" not in issued("timetable", "2061-01").err


@pytest.mark.parametrize(
    ("engine", "rulebook", "payment_days", "due_on"),
    [(2, "vcgm-2012", None, "11-30"), (2, "vcgm-2012", 5, "11-20"), (1, "vcgm-2012", None, "12-15"),
     (2, "vwem-2019", None, "12-15"), (2, "vwem-2019", 0, "11-15")],
)  # fmt: skip
def test_an_invoice_of_2012_falls_due_at_the_months_end(engine, rulebook, payment_days, due_on):
    rules = engine_version(engine).rulebooks[rulebook]
    assert str(due_date(date(2012, 11, 15), payment_days, rules)) == f"2012-{due_on}"


def test_a_slow_start_begins_by_the_dispatch_log_alone_and_ends_by_the_best_source():
    sources = [("start", "dcs", 1), ("end", "report", 9), ("end", "dcs", 8)]
    evidence = [
        EventTimeEvidenced(event="E", edge=edge, source=source, time=datetime(2025, 6, 1, hour))
        for edge, source, hour in sources
    ]
    (ruling,) = rulings("slow_start", "coal", evidence, "vwem-2025").values()
    assert (ruling.evidence.time.hour, str(ruling.citation)) == (8, "Circular 16, App. III Art. 54")
    assert str(rulings("startup", "coal", evidence, "vwem-2025")["end"].citation) == "Circular 16, App. III Art. 40"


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


def test_a_month_that_needs_adjusting_is_listed_until_it_is_issued_again(issued):
    def to_adjust(*options):
        duties = issued("calendar", "--date", "2026-07-20", "--json", *options).json()
        return [(duty["about"], duty["party"], duty["due_on"]) for duty in duties if duty["kind"] == "adjust"]

    assert to_adjust() == []
    issued("import", issued.files(parameters="name,subject,valid_from,value\ncontract_price,HYD,2026-06-16,1100"))
    assert to_adjust() == to_adjust("--for", "GEN") == [("2026-06", "OP", "2026-08-01")]
    assert to_adjust("--for", "OTHER") == []
    issued("issue", "2026-06", "--date", "2026-07-20")
    assert to_adjust() == []
