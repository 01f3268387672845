"""Random tables, saved in a random way, are read back as they were."""

import csv
import unicodedata
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from api.layouts.inputs import input_tables
from domain.facts.bids import Bid
from tests.readers.saving import as_cp1258, as_csv, as_xls, as_xlsx, as_zip, cells, facts, read

ENCODERS = {
    **{name: lambda text, name=name: text.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16")},
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "cp1258": as_cp1258,
}


@dataclass
class Form:
    container: str
    encoding: str
    line_end: str
    quoting: int
    decimal: str
    grouped: bool
    padded: bool
    dates: str
    vietnamese: bool
    dressed: bool  # with a title, a blank row and a total
    shuffle: object

    def cell(self, value):
        if self.container in ("xlsx", "xls"):
            return float(value) if isinstance(value, Decimal) else value
        if isinstance(value, Decimal):
            text = format(value.normalize(), ",f" if self.grouped else "f")
            text = text.translate(str.maketrans(".,", ",.")) if self.decimal == "comma" else text
            return f" {text if value else '-'} " if self.padded else text
        if isinstance(value, datetime):
            return f"{value:{self.dates} %H:%M:%S}"
        return f"{value:{self.dates}}" if isinstance(value, date) else value

    def read(self, table, header, rows, name="table"):
        if header:
            headings = {column.name: column.headings[0] for column in input_tables()[table].columns if self.vietnamese}
            titles = [headings.get(name, name.upper()) for name in header]
            rows = [titles, *self.shuffle.sample(rows, len(rows))]
            rows += [[""] * len(header), ["Tổng cộng", *[""] * (len(header) - 1)]] if self.dressed else []
            order = self.shuffle.sample(range(len(header)), len(header))
            rows = [["Báo cáo tháng"], []] * self.dressed + [[row[at] for at in order] for row in rows]
        rows = [[self.cell(value) for value in row] for row in rows]
        if self.container in ("xlsx", "xls"):
            return read({"xlsx": as_xlsx, "xls": as_xls}[self.container](rows), f"{name}.{self.container}")
        content = ENCODERS[self.encoding](as_csv(rows, self.container, self.line_end, self.quoting))
        is_standard = (self.container, self.decimal, self.grouped) == (",", "point", False)
        return read(as_zip({f"{name}.csv": content}), "files.zip", decimal=None if is_standard else self.decimal)


forms = st.builds(
    Form,
    container=st.sampled_from([",", ";", "\t", "xlsx", "xls"]),
    encoding=st.sampled_from(list(ENCODERS)),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    decimal=st.sampled_from(["point", "comma"]),
    dates=st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%d-%m-%y", "%d.%m.%Y"]),
    shuffle=st.randoms(use_true_random=True),
)
names = st.text("aăâđêôơưệởữÁẶĐS019-", min_size=1, max_size=3).map(lambda text: f"0{text}")
days = st.dates(date(2019, 1, 1), date(2030, 12, 31))
slots = st.integers(1, 48)
amounts = st.integers(0, 2_000) | st.integers(0, 10**11)
quick = settings(max_examples=60)


def thousandths(count):
    return Decimal(count).scaleb(-3)


@quick
@given(forms, st.dictionaries(st.tuples(names, days, slots), st.tuples(amounts, amounts), min_size=1, max_size=8))
def test_meter_readings(form, readings):
    rows = [[*key, *map(thousandths, wh)] for key, wh in readings.items()]
    batch = form.read("meter_readings", ["meter", "date", "interval", "export_kwh", "import_kwh"], rows)
    assert cells(batch) == {(meter, str(day), slot): wh for (meter, day, slot), wh in readings.items()}


@quick
@given(forms, st.dictionaries(st.tuples(names, days), st.tuples(amounts, amounts, amounts), min_size=1, max_size=4))
def test_wide_series(form, forecasts):
    rows = [[*key, "forecast_kwh", *map(thousandths, wh)] for key, wh in forecasts.items()]
    batch = form.read("load_forecasts", ["buyer", "date", "series", "1", "2", "3"], rows)
    assert cells(batch) == {(b, str(d), n): (wh[n - 1],) for (b, d), wh in forecasts.items() for n in (1, 2, 3)}


@quick
@given(forms, st.dictionaries(st.tuples(names, days, st.integers(0, 86_399)), amounts, min_size=1, max_size=8))
def test_dispatch_orders(form, orders):
    rows = [
        [u, datetime(d.year, d.month, d.day) + timedelta(seconds=s), thousandths(kw)]
        for (u, d, s), kw in orders.items()
    ]
    batch = form.read("dispatch_orders", ["unit", "time", "mw"], rows)
    assert cells(batch) == {(unit, str(day), second): (kw, 0) for (unit, day, second), kw in orders.items()}


bands = st.lists(st.tuples(st.integers(1, 10**6), st.integers(-(10**6), 10**7)), min_size=1, max_size=3)


@quick
@given(forms, st.dictionaries(st.tuples(names, days, slots), bands, min_size=1, max_size=6))
def test_bids(form, bids):
    rows = [
        [*key, *(thousandths(n) for band in bid for n in band), *["", ""] * (3 - len(bid))] for key, bid in bids.items()
    ]
    batch = form.read("bids", ["unit", "date", "period", "mw1", "price1", "mw2", "price2", "mw3", "price3"], rows)
    assert cells(batch) == {
        (unit, str(day), period): Bid(tuple(kw for kw, _ in bid), tuple(1_000 * price for _, price in bid))
        for (unit, day, period), bid in bids.items()
    }


@quick
@given(forms, st.dictionaries(names, st.tuples(st.integers(1, 2 * 10**7), days), min_size=1, max_size=5))
def test_records(form, units):
    header = ["unit", "plant", "installed_mw", "ramp_up", "ramp_down", "name", "valid_from"]
    rows = [[unit, "SX", thousandths(kw), 1, 2, 'Tổ "một"; hai, ba', day] for unit, (kw, day) in units.items()]
    found = facts(form.read("units", header, rows))
    assert {unit.unit: (unit.installed_mw * 1_000, unit.valid_from) for unit in found} == units
    assert {unit.name for unit in found} == {'Tổ "một"; hai, ba'}


@quick
@given(forms, days, st.lists(amounts, min_size=4, max_size=4))
def test_daily_meter_files(form, day, wh):
    rows = [[day, "KwhGiao", *map(thousandths, wh * 12)], [day, "KwhNhan", *map(thousandths, wh[::-1] * 12)]]
    batch = form.read("", [], rows, f"{day:%d%m}{day.year % 10}007")
    assert cells(batch) == {("007", str(day), n + 1): (wh[n % 4], wh[3 - n % 4]) for n in range(48)}
