"""The daily meter file, and the mistakes that other tools have made with it."""

from datetime import date

import pytest

from tests.readers.saving import REGISTRY, as_csv, as_xlsx, cells, facts, meter_file, read, refusal

NAME = "17076001.CSV"
EXPECTED = {("001", "2026-07-17", n): (1_000 * n, 0) for n in range(1, 49)}


@pytest.mark.parametrize(
    "content",
    [
        meter_file(),
        meter_file("17/07/2026", [f"{n},0" for n in range(1, 49)], separator=";").lower(),
        meter_file(imports=["-"] * 48).replace("\n", ",\r\n"),
        as_xlsx([[date(2026, 7, 17), "KwhNhan", *[0] * 48], [date(2026, 7, 17), "KwhGiao", *range(1, 49)]]),
    ],
    ids=range(4),
)
def test_as_plants_save_it(content):
    batch = read(content, NAME)
    assert (cells(batch), batch.notices) == (EXPECTED, [])


@pytest.mark.parametrize(("name", "meter"), [(NAME, "001"), ("170761.csv", "1"), ("17076301 (2).CSV", "301")])
def test_the_year_digit_is_no_part_of_the_code_and_its_zeros_stay(name, meter):
    assert facts(read(meter_file(), name))[0].subject == meter


def test_meter_1_is_neither_001_nor_301(vwem):
    message = vwem("import", vwem.files(**REGISTRY, **{"170761": meter_file()}), status=2).err
    assert "'1' is not a registered meter" in message and "leading zeros" in message


def test_the_date_inside_wins_over_the_name():
    batch = read(meter_file(), "06090001.CSV")
    assert cells(batch) == EXPECTED and "name disagrees" in batch.notices[0]


def test_a_gap_in_either_direction_is_missing_and_never_zero():
    batch = read(meter_file(exports=["NaN", "", *range(3, 49)], imports=[*[0] * 47, ""]), NAME)
    assert [slot for _, _, slot in cells(batch)] == list(range(3, 48))
    assert "interval 1, 2, 48" in batch.notices[0]


def test_reactive_energy_is_kept_apart():
    reactive = as_csv([["17-07-26", "KvarhGiao", *[7] * 48], ["17-07-26", "KvarhNhan", *[8] * 48]])
    batch = read(meter_file() + reactive, NAME)
    assert cells(batch, "meter_readings") == EXPECTED
    assert set(cells(batch, "reactive_readings").values()) == {(7_000, 8_000)}


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        (meter_file(exports=range(47)), NAME, "row 1: KwhGiao has 47 values"),
        (meter_file(exports=range(49)), NAME, "has 49 values"),
        (meter_file(exports=["x", *range(47)]), NAME, "row 1, column C (interval 1)"),
        (meter_file() + meter_file(exports=range(48)), NAME, "row 4: it and row 1 disagree"),
        (meter_file("07-17-26"), NAME, "month first"),
        (meter_file().replace("KwhNhan", "KwhNhn"), NAME, "'KwhNhn' is not a channel"),
        (meter_file(), "meter.csv", "its name gives no meter"),
        (as_csv([["17-07-26", "", *range(48)]]), NAME, "no row names a channel"),
    ],
    ids=range(8),
)
def test_refusals(content, name, cause):
    assert cause in refusal(content, name)
