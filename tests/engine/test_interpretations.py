"""Each `reading_*` parameter, against its default, worked by hand."""

import numpy as np
import pytest

from domain.exact import rounded
from domain.rules.unit_shares import unit_shares
from tests.engine.small_plants import DAY, explained, figures, scheduled, settled, switched_at, three_units, two_buyers

RAMP_TO_260 = [f"S1,{DAY} 00:00:00,260"]  # 15 minutes at a mean of 230 MW and 15 at 260 make 122,500 kWh


@pytest.mark.parametrize(
    ("value", "qdu", "rdu"),
    [("unit", [10_000, -4_000, 0], 1_000 - 4_000 * 500), ("plant", [6_000, 0, 0], 600)],
)
def test_a_surplus_and_a_shortfall_cancel_only_by_plant(vwem, ledger, value, qdu, rdu):
    results = settled(vwem, three_units((110_000, 96_000, 100_000), qdu=value))
    assert figures(results, "unit", "qdu") == qdu
    assert figures(results, "plant", "rdu") == [rdu]
    assert switched_at(explained(ledger, "S2", "qdu")) == ({("qdu", "reading_qdu")} if value == "plant" else set())


def test_a_plants_shortfall_goes_to_the_units_that_fell_short(vwem):
    results = settled(vwem, three_units((104_000, 90_000, 95_000), qdu="plant"))
    assert figures(results, "unit", "qdu") == [0, -7_333, -3_667]  # −11,000 as 10 to 5


@pytest.mark.parametrize(
    ("switches", "qcon", "pcon", "shown"),
    [
        ({}, 9_375, 1500, set()),  # above 230 MW: 15 MW on average for 7.5 minutes, and 30 MW for 15
        ({"qcon": "net"}, 122_500 - 115_000, 1500, {("X", "reading_qcon")}),
        ({"pcon": "mean"}, 9_375, 1200, {("pcon", "reading_pcon")}),  # 230 + 18.75 MW
    ],
)
def test_energy_above_the_schedule_and_its_price(vwem, ledger, switches, qcon, pcon, shown):
    tables = three_units((122_500, 100_000, 100_000), orders=RAMP_TO_260, **switches)
    results = settled(vwem, tables | {"price_schedule": scheduled(230)})
    assert figures(results, "unit", "qcon") == [qcon, 0, 0]
    assert figures(results, "plant", "rcon") == [qcon * pcon]
    assert switched_at(explained(ledger, "S1", "rcon")) == shown


def test_only_the_last_order_of_a_minute_counts_and_from_its_start(vwem, ledger):
    orders = f"S1,{DAY} 00:10:05,100", f"S1,{DAY} 00:10:45,280", f"S2,{DAY} 00:10:50,240"
    results = settled(vwem, three_units(orders=orders, ramp="minute"))
    # S1 gains a mean 40 MW for 20 minutes. S2 gains 20 MW for 10 minutes and 40 for 10.
    assert figures(results, "unit", "qdd") == [113_333, 110_000, 100_000]
    order = explained(ledger, "S1", "qdd")["inputs"][-1]
    assert switched_at(order) == {(f"order of {DAY} 00:10:00", "reading_ramp")}
    assert "00:10:45" in order["inputs"][0]["figure"]


def test_an_order_goes_by_the_interpretation_of_its_own_day(vwem, ledger):
    tables = three_units(orders=["S1,2025-03-02 23:50:30,280"], ramp="minute")
    tables["parameters"] += f"\nreading_ramp,,{DAY},second"
    # From 23:50 it stands at 240 MW at midnight: 10 minutes at a mean of 260, and 20 at 280.
    assert figures(settled(vwem, tables), "unit", "qdd")[0] == 136_667
    assert ledger.settle(DAY).interpretations == {"reading_ramp": ("minute",)}


@pytest.mark.parametrize(("value", "qdu"), [("rounded", 0), ("exact", 3_000)])
def test_the_tolerance_goes_by_the_unrounded_area_only_if_asked(vwem, ledger, value, qdu):
    orders = ["S1,2025-03-02 13:00:00,199.999"]  # 99,999.5 kWh, whose 3% is 2,999.985
    results = settled(vwem, three_units((103_000, 100_000, 100_000), orders=orders, qdd=value))
    assert figures(results, "unit", "qdd")[0] == 100_000
    assert figures(results, "unit", "qdu")[0] == qdu
    tree = explained(ledger, "S1", "qdu")
    assert tree["why"].endswith("= 2999.985" if qdu else "= 3000")
    assert switched_at(tree) == ({("qdu", "reading_qdd")} if qdu else set())


def test_the_unrounded_area_keeps_a_ramps_fraction(vwem, ledger):
    orders = [f"S1,{DAY} 00:10:45,280"]  # 77 MW in 19.25 minutes adds 12,352 and a twelfth
    settled(vwem, three_units(orders=orders, qdd="exact"))
    assert "|100000 − 112352.083333…| = 12352.083333…" in explained(ledger, "S1", "qdu")["why"]


@pytest.mark.parametrize(
    ("switches", "options", "qm2"),
    [
        ({}, (), [292_680, 195_120]),
        ({"ratios": "fraction"}, (), [297_000, 198_000]),
        ({"ratios": "exact"}, (), [292_683, 195_122]),
        ({}, ("--engine", 1), [292_683, 195_122]),
    ],
)
def test_qm2_comes_from_a_rounded_ratio(vwem, ledger, switches, options, qm2):
    assert figures(settled(vwem, two_buyers(**switches), *options), "buyer", "qm2") == qm2
    tree = explained(ledger, "A", "qm2", engine=1 if options else None)
    assert tree["value"] == qm2[0]
    assert {name for _, name in switched_at(tree)} == {f"reading_{name}" for name in switches}


@pytest.mark.parametrize(
    ("switches", "options", "taker"),
    [({}, (), 2), ({"remainder": "largest"}, (), 0), ({"remainder": "running"}, (), 1), ({}, ("--engine", 1), 1)],
)
def test_which_unit_takes_the_rest_of_the_meter(vwem, switches, options, taker):
    results = settled(vwem, three_units(main=300_001, **switches), *options)
    assert figures(results, "unit", "qmq") == [100_000 + (unit == taker) for unit in range(3)]


@pytest.mark.parametrize(
    ("total", "weights", "remainder", "shares"),
    [
        (100, [1, 1, 1, 0], "last", [33, 33, 34, 0]),
        (10, [1, 3, 3, 1], "largest", [1, 4, 4, 1]),
        (11, [1, 3, 3, 1], "largest", [1, 5, 4, 1]),
        (2, [1, 1, 1, 1], "last", [1, 0, 1, 0]),  # three halves round up, so the rest would be −1
        (10, [0, 0, 0, 0], "last", [3, 2, 3, 2]),
    ],
)
def test_the_rest_never_goes_to_an_idle_unit_or_below_zero(total, weights, remainder, shares):
    two_plants = np.array([[total]] * 2), np.array(weights * 2)[:, None], np.repeat([0, 1], 4)
    assert unit_shares(*two_plants, remainder).kwh[:, 0].tolist() == shares * 2


@pytest.mark.parametrize(("value", "rdu"), [("unit", 2_002), ("plant", 2_001)])
def test_units_amounts_are_rounded_apart_or_together(vwem, ledger, value, rdu):
    results = settled(vwem, three_units((110_005, 110_005, 100_000), money=value))  # 1,000.5 đồng each
    assert figures(results, "plant", "rdu") == [rdu]
    tree = explained(ledger, "P", "rdu")
    assert sum(part["value"] for part in tree["inputs"] if part["figure"] == "rdu") == rdu
    assert (("rdu", "reading_money") in switched_at(tree)) == (value == "plant")


@pytest.mark.parametrize(("value", "qmq", "rcan"), [("away", 300_001, 30_150_101), ("even", 300_000, 30_150_000)])
def test_a_meters_half(vwem, value, qmq, rcan):
    results = settled(vwem, three_units(main="300000.5", halves=value))
    assert figures(results, "plant", "qmq") + figures(results, "plant", "rcan") == [qmq, rcan]


def test_a_payments_half_goes_to_the_even_neighbour(vwem, ledger):
    results = settled(vwem, three_units(main=300_001, halves="even"))
    assert figures(results, "plant", "rcan") == [30_150_100]  # and a half
    assert switched_at(explained(ledger, "P", "rcan")) == {("rcan", "reading_halves"), ("qmq", "reading_halves")}
    assert rounded(np.array([25, 35, -25, -35, 26, 5]), 10, to_even=True).tolist() == [2, 4, -2, -4, 3, 0]


def test_a_result_names_only_the_values_that_are_not_the_default(vwem, ledger):
    vwem("import", vwem.files(**three_units(qdu="plant", ramp="second", ratios="percent")))
    assert ledger.settle(DAY).interpretations == {"reading_qdu": ("plant",)}
    for said in (vwem("settle", DAY).err, vwem("dispatch", DAY, "--out", vwem.files()).err):
        assert "reading_qdu = plant" in said
        assert said.count("reading_") == 1


@pytest.mark.parametrize(
    ("row", "cause"), [("reading_qdu,P,2025-01-01,plant", "subject"), ("reading_qdu,,2025-01-01,both", "unit")]
)
def test_a_subject_or_an_unlisted_value_is_refused(vwem, row, cause):
    tables = three_units()
    tables["parameters"] += f"\n{row}"
    assert cause in vwem("import", vwem.files(**tables), status=2).err
