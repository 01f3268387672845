import pytest

from tests.small_markets import ONE_PLANT_DAY, wind_farm

OUTAGE = ONE_PLANT_DAY.parents[1] / "outage-over-month-end"


@pytest.mark.parametrize(
    ("period", "value", "why"),
    [(2, 0, "inside the tolerance"), (3, 18_000, "outside the tolerance"), (13, 0, "for test")],
)
def test_it_says_which_branch_was_taken(vwem, period, value, why):
    vwem("import", ONE_PLANT_DAY)
    tree = vwem("explain", "S1", "2019-06-03", period, "qdu", "--json").json()
    assert (tree["value"], why in tree["why"], "Circular 45/2018" in tree["source"]) == (value, True, True)


def test_it_counts_the_hours_of_an_outage_as_of_any_position(vwem):
    vwem("import", OUTAGE / "input")
    before = vwem.position()
    vwem("import", OUTAGE / "correction", "--reason", "a failed start")
    figure = "explain", "COAL", "2019-06-30", 12, "qc", "--json"
    now, then = vwem(*figure).json(), vwem(*figure, "--as-of", before).json()
    assert (now["value"], then["value"]) == (0, 80_000)
    assert now["why"].startswith("hour 73 of the forced outage of S1 that began 2019-06-27 10:00:00")
    assert now["inputs"][-1]["reason"] == "a failed start"


def test_a_terminal_shows_the_depth_asked_for(vwem):
    vwem("import", ONE_PLANT_DAY)
    shallow, deep = (vwem("explain", "COAL", "2019-06-03", 1, "rcan", "--depth", depth).out for depth in (1, 2))
    assert "R(Qmq⁺ × CAN) = R(180000 × 100)" in shallow
    assert ("meter_readings.csv, row 2" in shallow, "meter_readings.csv, row 2" in deep) == (False, True)


def test_an_adjustments_line_is_a_fresh_settlement_less_what_was_invoiced(vwem):
    vwem("import", vwem.files(**wind_farm()))
    vwem("issue", "2019-06")
    vwem("import", vwem.files(late="meter,date,interval,export_kwh\n001,2019-06-03,7,400"), "--reason", "swap")
    vwem("issue", "2019-06")
    original, adjustment = (vwem("explain", f"GEN-00000{n}", "rsmp", "--json").json() for n in (1, 2))
    assert (original["value"], original["inputs"][0]["value"]) == (720_000_000, 720_000_000)
    fresh, invoiced = adjustment["inputs"]
    assert (adjustment["value"], fresh["value"], invoiced["figure"]) == (-100_000, 719_900_000, "invoices GEN-000001")
    assert "719,900,000" in vwem("explain", "GEN", "EVN", "W", "2019-06", "rsmp").out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("COL", "2019-06-03", 1, "rc"), "Did you mean 'COAL'"),
        (("COAL", "2019-06-03", 25, "rc"), "periods 1 to 24"),
        (("COAL", "2019-06-03", 1, "cm1"), "It has qmq, qc"),
        (("COAL", "2019-06-04", 1, "rc"), "facts are missing"),
        (("COAL",), "one of these forms"),
    ],
)
def test_what_cannot_be_explained_is_refused_with_the_cause(vwem, words, cause):
    vwem("import", ONE_PLANT_DAY)
    assert cause in vwem("explain", *words, status=2).err
