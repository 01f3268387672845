"""Facts, causes and validators' errors reach a reader as messages, and stay English where they are stored."""

from datetime import date
from types import SimpleNamespace

import pytest
from pydantic import ValidationError

from api.language.wording import PaperLanguage
from domain.catalogue import TABLES
from domain.facts.metering import MeterRead
from domain.facts.registry import UnitRegistered
from domain.facts.table_labels import table_label
from domain.invoices import Cause
from domain.validation import causes_of
from projections.access.cause_words import cause_facts
from projections.facts.wording import fact_label, fact_name, values_of

VIETNAMESE = PaperLanguage("vi")
READING = MeterRead(subject="M1", day=date(2026, 10, 5), slots=(3,), exports=(1_234,), imports=(0,))
UNIT = {"unit": "G1", "plant": "P", "installed_mw": 300, "ramp_up": 3, "ramp_down": 3}


def test_a_fact_is_named_in_english_as_it_is_stored():
    assert str(fact_label(READING, 3)) == fact_name(READING, 3) == "meter_readings M1 2026-10-05 interval 3"
    assert [str(table_label(kind)) for kind in TABLES] == list(TABLES)


def test_a_decimal_point_cannot_be_taken_for_a_thousands_mark():
    assert "export_kwh 1.234," in str(values_of(READING))
    assert "export_kwh 1,234," in VIETNAMESE(values_of(READING))


def test_a_stored_cause_is_worded_afresh_and_names_no_more_than_it_did():
    events = {7: READING.model_copy(update={"subject": "OTHER"}), 8: READING}
    log = SimpleNamespace(
        headers=lambda first, last: (SimpleNamespace(position=at, kind=event.KIND) for at, event in events.items()),
        event=lambda position: SimpleNamespace(event=events[position]),
    )
    stored = ("meter_readings M1 2026-10-05 interval 3", "plants GONE")
    cause = Cause(first_position=7, last_position=8, reason="", facts=stored, fact_count=3, amount=1)
    worded = [VIETNAMESE(fact) for fact in cause_facts(cause, log)]
    assert worded == ["số liệu đo đếm (meter_readings) M1 05/10/2026 chu kỳ đo đếm 3", "plants GONE"]


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"valid_from": "2026-02-01", "valid_to": "2026-01-31"}, "valid_to sớm hơn valid_from"),
        ({"installed_mw": 0}, "installed_mw phải lớn hơn 0"),
    ],
)
def test_a_validators_message_passes_through_pydantic(wrong, cause):
    with pytest.raises(ValidationError) as raised:
        UnitRegistered(**UNIT | wrong)
    assert [VIETNAMESE(message) for message in causes_of(raised.value)] == [cause]
