"""A file that comes again: after a retraction, or to a ledger that holds another reading of it."""

import hashlib
from datetime import date

import pytest

from domain.event import Source
from domain.facts.fact import Batch, Entry
from domain.facts.series import PricesPublished
from domain.facts.timed import DispatchOrdersIssued
from tests.readers.saving import REGISTRY, order
from tests.readers.test_dispatch_logs import DAY, save
from tests.readers.test_forms import feed
from tests.readers.test_unsaid import in_hours


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("plant,month,kwh", "SX,2026-10,{}"),
        ("date,period,can", DAY + ",3,{}"),
        ("unit,time,mw", f"SX-1,{DAY} 01:00,{{}}"),
        ("unit,date,period,mw1,price1", f"SX-1,{DAY},3,300,{{}}"),
    ],
)
def test_retracted_values_return_as_a_correction_and_other_values_are_new(vwem, header, row):
    def stated(value, retract=""):
        return vwem.files(rows=f"{header},retract\n{row.format(value)},{retract}")

    vwem("import", vwem.files(**REGISTRY), stated(5))
    vwem("import", stated(5, "yes"), "--reason", "wrong")
    first_retraction = vwem.position()
    assert f"at position {first_retraction}) →" in vwem("import", stated(5), status=2).err
    vwem("import", stated(6))
    vwem("import", stated(6, "yes"), "--reason", "wrong too")
    assert f"at position {first_retraction}) →" in vwem("import", stated(5), status=2).err
    vwem("import", stated(5), "--reason", "right after all")
    assert "Nothing new" in vwem("import", stated(5)).out


def false_zero(ledger, day, second, serial):
    sheet = DispatchOrdersIssued(
        subject="SX-1",
        day=date.fromisoformat(day),
        slots=(second,),
        targets_kw=(0,),
        order_ids=(2026 * 10**8 + serial,),
    )
    ledger.record(Batch([Entry(sheet, Source(file="log.xlsx"))]))


def change_of_fuel(serial, time):
    return order(serial, time, 0, content="Chuyển đổi nhiên liệu", origin="SO")


@pytest.mark.parametrize(
    ("recorded", "orders", "right"),
    [
        ((DAY, 3600, 2), [order(2, f"{DAY} 01:00", 300, 0, stopped=True)], "mw 300"),
        ((DAY, 7200, 2), [order(1, f"{DAY} 01:00", 300), change_of_fuel(2, f"{DAY} 02:00")], "(retracted)"),
        ((DAY, 3600, 2), [order(1, f"{DAY} 01:00", 300), change_of_fuel(2, f"{DAY} 01:00")], "mw 300"),
        (("2026-01-05", 0, 1), [change_of_fuel(1, "2026-01-05"), order(2, f"{DAY} 01:00", 300)], "(retracted)"),
    ],
    ids=["another MW", "no order", "it outranked an order", "months from any order"],
)
def test_a_false_order_for_0_mw_is_offered_its_correction(vwem, ledger, recorded, orders, right):
    vwem("import", vwem.files(**REGISTRY))
    false_zero(ledger, *recorded)
    log = save(vwem, log=orders)
    assert f") → {right}" in vwem("import", log, status=2).err
    vwem("import", log, "--reason", "misread")
    qdd = [int(row["qdd"]) for row in vwem.results(DAY, command="dispatch")["dispatch"] if row["unit"] == "SX-1"]
    assert qdd == [0] * 2 + [150_000] * 46
    assert "Nothing new" in vwem("import", log).out


@pytest.mark.parametrize("same_file", [True, False])
def test_what_the_same_file_no_longer_gives_is_offered_for_retraction(vwem, ledger, same_file):
    folder = vwem.files(feed=feed(*in_hours("2020-03-17")))
    digest = hashlib.sha256((folder / "feed.csv").read_bytes() if same_file else b"").hexdigest()
    values = tuple((900 + period) * 10**6 if period <= 24 else 0 for period in range(1, 49))
    sheet = PricesPublished(subject="smp", day=date(2020, 3, 17), values=values)
    ledger.record(Batch([Entry(sheet, Source(file="feed.csv", digest=digest))]))
    said = vwem("import", folder, status=2 if same_file else 0).err
    assert said.count("→ (retracted)") == (24 if same_file else 0)
