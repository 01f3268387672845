"""Questions by file, remembered answers, and what files mention."""

from decimal import Decimal

import pytest

from api.language.wording import Language
from api.readers import Question, ReadOptions, Unsaid, read_uploads
from api.readers.mentions import Mentioned, mentions_in
from domain.market_time import Span
from domain.messages import as_data
from tests.readers.saving import REGISTRY, Known, as_csv, as_xlsx, cells, log_rows, meter_file, order
from tests.readers.test_series import WITH_LOADS


def timed_load(day):
    return as_csv(
        [["Thời gian", "Sản lượng"], *([f"2026-10-{day:02d} {hour:02d}:00", 2] for hour in range(24))]
    ).encode()


def record(ledger, name, content, **options):
    return ledger.record(read_uploads([(name, content)], ledger, ReadOptions(**options)))


@pytest.fixture
def registered(ledger):
    ledger.record(read_uploads([(name, text.encode()) for name, text in REGISTRY.items()], ledger))
    return ledger


def test_each_file_has_its_own_questions_and_answers():
    uploads = [("a.csv", timed_load(5)), ("b.csv", timed_load(5)), ("c.csv", b"date;period;smp\n2026-10-05;1;1.234")]
    with pytest.raises(Unsaid) as unsaid:
        read_uploads(uploads, WITH_LOADS)
    meters = ("001", "301", "MB", "MK")
    assert unsaid.value.questions == [
        Question("a.csv", "subject", meters),
        Question("b.csv", "subject", meters),
        Question("c.csv", "decimal", ("point", "comma")),
    ]
    options = ReadOptions(subject="MK").answering([("b.csv", "subject", "MB"), ("c.csv", "decimal", "comma")])
    found = cells(read_uploads(uploads, WITH_LOADS, options))
    assert {subject for subject, *_ in found} == {"MK", "MB", "smp"}
    assert found["smp", "2026-10-05", 1] == (1_234 * 10**6,)


def test_an_answer_is_remembered_but_never_taken_for_another_meters_file(registered):
    record(registered, "chinh 2026-10-05.csv", timed_load(5), subject="001")
    receipt = record(registered, "chinh 2026-10-06.csv", timed_load(6))
    assert any("--subject was taken to be 001" in notice for notice in receipt.notices)
    assert len(registered.history("meter_readings", "001", "2026-10-06")) == 1
    with pytest.raises(Unsaid):
        record(registered, "du-phong 2026-10-06.csv", timed_load(6))


def test_an_import_with_nothing_new_records_no_answer(registered):
    record(registered, "plain.csv", b"meter,date,interval,export_kwh\n001,2026-10-05,1-48,1")
    receipt = record(registered, "load.csv", timed_load(5), subject="001")
    assert receipt.position == receipt.before


def test_files_are_looked_through_on_an_empty_ledger():
    log = as_xlsx(log_rows(order(1, "2026-07-16 08:00", 300), order(2, "2026-07-16 09:00", 550)))
    uploads = [("log.xlsx", log), ("17076001.CSV", meter_file().encode()), ("load.csv", timed_load(5)), ("x.csv", b"")]
    found = mentions_in(uploads, Known())
    assert found.plants == [Mentioned("Sông Xanh 1", "")]
    assert found.units == [Mentioned("S1", "", "Sông Xanh 1", Decimal(550))]
    assert found.meters == [Mentioned("001", "")]
    assert found.days == Span.parse("2026-07-16..2026-07-17")
    assert (found.questions, len(found.problems)) == ([Question("load.csv", "subject")], 2)
    assert [unit.id for unit in mentions_in(uploads, WITH_LOADS).units] == ["SX-1"]


def test_a_problem_is_said_in_vietnamese_with_its_place_as_values():
    [problem] = mentions_in([("u.csv", b"unit,plant,installed_mw,ramp_up,ramp_down\nU,SX,-5,1,1")], Known()).problems
    assert as_data(problem)["values"]["place"]["values"] == {"file": "u.csv", "row": 2, "column": "installed_mw"}
    assert Language("vi")(problem).startswith("u.csv, dòng 2, cột installed_mw: '-5' không được chấp nhận")
    assert "must" not in Language("vi")(problem)
