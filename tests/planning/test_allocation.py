"""Every allocation keeps its total and its limits. Single values are worked by hand."""

from datetime import date
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.exact import apportion
from domain.planning import moves, quantities
from domain.planning.methods import METHOD_2019, METHOD_2025
from domain.planning.moves import RepairMonth
from domain.planning.quantities import PlanCannotBeMet
from domain.planning.spreading import fill, spread_within

kwh = st.integers(0, 20) | st.integers(0, 10**12)
hours = st.integers(0, 1500).map(Fraction)
ALPHA, A, B = Fraction("0.8"), Fraction("0.9"), Fraction("1.1")


def columns(*cells, most=30):
    return st.lists(st.tuples(*cells), min_size=1, max_size=most).map(lambda rows: list(zip(*rows, strict=True)))


@given(columns(kwh, kwh, kwh), st.data())
def test_spreading_keeps_the_total_and_every_limit(table, data):
    weights, least, room = table
    most = [low + more for low, more in zip(least, room, strict=True)]
    total = data.draw(st.integers(sum(least), sum(most)))
    shares = spread_within(total, weights, least, most)
    assert sum(shares) == total
    assert all(low <= share <= high for low, share, high in zip(least, shares, most, strict=True))


@given(kwh, st.lists(kwh, min_size=1, max_size=30))
def test_with_no_limit_in_the_way_it_is_plain_apportioning(total, weights):
    assert spread_within(total, weights, [0] * len(weights), [total] * len(weights)) == apportion(total, weights)


@given(kwh, columns(kwh, st.integers(-5, 10**12)))
def test_filling_places_all_that_there_is_room_for(total, table):
    weights, room = table
    usable = [max(space, 0) * bool(weight) for weight, space in zip(weights, room, strict=True)]
    shares = fill(total, weights, room)
    assert sum(shares) == min(total, sum(usable))
    assert all(0 <= share <= space for share, space in zip(shares, usable, strict=True))


@given(columns(st.integers(0, 9), st.integers(0, 9), st.integers(0, 30)), st.integers(0, 300))
def test_periods_keep_the_month_and_their_limits_or_the_plan_is_refused(table, total):
    expected, stable, most = table
    running = [i for i, weight in enumerate(expected) if (weight or not any(expected)) and stable[i] <= most[i]]
    if total and not sum(stable[i] for i in running) <= total <= sum(most[i] for i in running):
        with pytest.raises(PlanCannotBeMet, match=f"Qc of {total} kWh"):
            quantities.period_quantities(total, expected, stable, most)
        return
    periods = quantities.period_quantities(total, expected, stable, most)
    assert sum(periods) == total
    assert all(stable[i] <= qc <= most[i] if total and i in running else qc == 0 for i, qc in enumerate(periods))


@given(kwh, st.lists(kwh, min_size=12, max_size=12))
def test_months_add_up_to_the_year(year, expected):
    months = quantities.monthly_quantities(year, expected)
    assert sum(months) == year
    assert min(months) >= 0


@given(columns(kwh, kwh, most=12), st.data())
def test_monthly_minimums_keep_the_year_within_availability(table, data):
    expected, available = table
    year = data.draw(st.integers(0, sum(available)))
    months = quantities.monthly_minimums(year, expected, available)
    assert sum(months) == year
    assert all(0 <= month <= most for month, most in zip(months, available, strict=True))


@given(st.lists(st.builds(RepairMonth, kwh, kwh, hours, hours, st.just(False)), max_size=12))
def test_a_moved_repair_keeps_the_year_and_overfills_no_month(months):
    after = moves.move_repair(months)
    assert sum(after) == sum(month.qc_kwh for month in months)
    for month, qc in zip(months, after, strict=True):
        if month.new_hours > month.old_hours:
            assert month.qc_kwh <= qc <= max(month.qc_kwh, month.available_kwh)
        else:
            assert 0 <= month.qc_kwh - moves.given_up(month) <= qc <= month.qc_kwh


@given(columns(kwh, kwh, most=12))
def test_a_shortfall_keeps_the_year_unless_every_later_month_is_full(table):
    qc, available = table
    after = moves.lower_to_available(qc, available)
    later = list(zip(qc, after, available, strict=True))[1:]
    assert after[0] == min(qc[0], available[0])
    assert all(old <= new <= max(old, most) for old, new, most in later)
    assert sum(after) == sum(qc) or (sum(after) < sum(qc) and all(new >= most for old, new, most in later if old))


@pytest.mark.parametrize(("expected", "year"), [(800, 720), (1_000, 800), (1_001, 801), (1_500, 880)])
def test_the_year_is_held_near_the_long_run_mean(expected, year):
    assert quantities.yearly_quantity(ALPHA, expected, 1_000, A, B) == year


def test_the_yearly_minimum_is_at_least_the_long_term_one():
    assert quantities.yearly_minimum(ALPHA, 1_000, A, 700) == 720
    assert quantities.yearly_minimum(ALPHA, 1_000, A, 750) == 750


def test_redistribution_repeats_until_no_limit_is_broken():
    # 50, 30, 10, 10. The first is capped and its 14 go 8, 3, 3; then the second is over by 2, which go 1, 1.
    assert quantities.period_quantities(100, [5, 3, 1, 1], [0] * 4, [36] * 4) == [36, 36, 14, 14]


def test_a_small_value_rises_to_stable_output_and_an_idle_period_stays_idle():
    # 0, 10, 30, 60. Raising the second to 19 takes 3 and 6 from the others.
    assert quantities.period_quantities(100, [0, 1, 3, 6], [19] * 4, [99] * 4) == [0, 19, 27, 54]


def test_a_period_raised_to_stable_output_moves_again_when_no_other_can():
    assert quantities.period_quantities(100, [1, 99], [20, 20], [60, 60]) == [40, 60]


def test_a_year_above_its_availability_is_refused_with_the_numbers():
    with pytest.raises(PlanCannotBeMet, match="1,000 kWh is above the 900 kWh"):
        quantities.monthly_minimums(1_000, [1, 1], [400, 500])


def test_a_moved_repair_gives_up_its_share_of_hours():
    losing = RepairMonth(1_002, 9_999, Fraction(720), Fraction(540))  # R(250.5)
    gaining = [RepairMonth(500, 9_999, Fraction(600), Fraction(660)), RepairMonth(500, 600, Fraction(0), Fraction(120))]
    assert moves.move_repair([losing, *gaining]) == [751, 651, 600]


@pytest.mark.parametrize(
    ("day", "month"), [("2021-03-25", "2021-04"), ("2021-03-26", "2021-05"), ("2021-11-30", "2022-01")]
)
def test_a_change_after_the_25th_skips_a_month(day, month):
    assert str(moves.first_month_touched(date.fromisoformat(day))) == month


def test_alpha_may_reach_one_only_from_2025():
    quantities.check_alpha(Fraction(1), METHOD_2025)
    for alpha, method in (("0.96", METHOD_2019), ("0.59", METHOD_2025)):
        with pytest.raises(PlanCannotBeMet, match=f"alpha is {alpha}"):
            quantities.check_alpha(Fraction(alpha), method)


def test_x1_is_rounded_to_six_decimals_and_is_a_share():
    assert quantities.spot_share(2, 3) == Fraction("0.666667")
    for forecast in (0, 1):
        with pytest.raises(PlanCannotBeMet):
            quantities.spot_share(2, forecast)
