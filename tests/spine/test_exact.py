from datetime import date
from decimal import ROUND_HALF_UP, Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from api.writers.tables.periods import header_line, table_lines
from domain.errors import Refusal
from domain.exact import ABSENT, apportion, apportion_rows, mul_div
from projections.settlement.tables import DayTable


def test_halves_round_away_from_zero():
    assert mul_div(np.array([5, -5, 15, 4, -4]), 1, 10).tolist() == [1, -1, 2, 0, 0]


@given(st.integers(-(10**12), 10**12), st.integers(0, 10**11), st.integers(10**8, 10**12))
def test_a_product_past_int64_is_still_exact(a, b, denominator):
    with localcontext(prec=60):
        wanted = (Decimal(a * b) / denominator).quantize(1, ROUND_HALF_UP)
    assert mul_div(np.array([a]), b, denominator).tolist() == [wanted]


def test_a_result_too_large_to_add_up_is_refused():
    with pytest.raises(Refusal, match="wrong unit"):
        mul_div(np.array([10**12]), 10**12, 1)


def test_apportioning_gives_the_middle_party_the_odd_one():
    assert apportion(100, [1, 1, 1]) == apportion(100, [0, 0, 0]) == [33, 34, 33]


@given(st.integers(-(10**14), 10**14), st.lists(st.integers(0, 10**12), min_size=1, max_size=6))
def test_apportioning_loses_nothing_on_arrays_or_numbers(total, weights):
    shares = apportion_rows(np.array([total]), np.array(weights)[:, None])[:, 0].tolist()
    assert sum(shares) == total
    assert shares == apportion(total, weights)


numbers = st.integers(-(10**15), 10**15) | st.sampled_from([0, ABSENT, 1, -1, 10_000, 9_999, 10**8, 1_000, 10**6])


@given(st.lists(st.tuples(numbers, numbers, numbers), min_size=1, max_size=5))
def test_result_tables_spell_every_number_exactly(rows):
    columns = dict(zip(("qmq", "scheduled_mw", "smp"), np.array(rows).T[:, None], strict=True))
    table = DayTable(date(2026, 1, 5), "vwem-2025", "unit", ["=Tổ,1"], columns)

    def spelt(value, places):
        return "" if value == ABSENT else f"{Decimal(value).scaleb(-places).normalize() + 0:f}"

    assert header_line(table) == b"unit,date,period,qmq,scheduled_mw,smp,rulebook\n"
    assert table_lines(table).decode().splitlines() == [
        f'"\'=Tổ,1",2026-01-05,{period},{spelt(kwh, 0)},{spelt(kw, 3)},{spelt(price, 6)},vwem-2025'
        for period, (kwh, kw, price) in enumerate(rows, 1)
    ]
