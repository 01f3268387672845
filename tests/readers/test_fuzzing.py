"""Damaged files are read or refused, and the quick way of cutting text gives what the plain way does."""

from hypothesis import given, settings
from hypothesis import strategies as st

from domain.errors import Refusal
from tests.readers.fuzzing import was_read
from tests.readers.saving import facts, read


def test_damaged_files_are_read_or_cleanly_refused(capfd):
    outcomes = [was_read(seed) for seed in range(500)]
    assert 25 < sum(outcomes) < 475  # so the damage is neither always fatal nor always harmless
    assert not capfd.readouterr().err


def outcome(content):
    try:
        return facts(read(content))
    except Refusal as refusal:
        return refusal.problems


numbers = st.text("0123456789", min_size=1, max_size=20) | st.text("0159.,- e", max_size=7) | st.just("0.5")
times = st.sampled_from(["2026-10-05 01:00:00", "2026-10-05 23:59:59", "2026-02-30 01:00:00", "2026-10-05 24:00:00"])


@settings(max_examples=200)
@given(
    st.lists(st.tuples(st.sampled_from(["U", " U", "Tổ máy số 1"]), times, numbers), max_size=4), st.sampled_from(",;")
)
def test_one_quotation_mark_changes_nothing(rows, separator):
    body = "".join(f"{separator.join(row)}\r\n" for row in rows)
    assert outcome(f"unit{separator}time{separator}mw\r\n{body}") == outcome(
        f'"unit"{separator}time{separator}mw\r\n{body}'
    )
