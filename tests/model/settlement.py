"""Settles a span into the result tables: `{table: [{column: value}]}`, with None for an empty cell."""

from datetime import date

from tests.model.bid_book import BidBook
from tests.model.buyers import settle_buyers
from tests.model.charges import Charges
from tests.model.curves import dispatch_curves, energy_above
from tests.model.customers import settle_customer
from tests.model.generators import Generators
from tests.model.market import ONE_DAY, Market
from tests.model.metering import reading
from tests.model.monthly import Month
from tests.model.schedule import add_loss_factor
from tests.model.tables import Row

COLUMNS = {
    "prices": "smp can fmp k cfmp pb_min pb_max",
    "unit_periods": "scheduled_mw qmq qdd qdu qbp qcon qsmp qdt",
    "plant_periods": "qmq qc qc_planned qout qdu qbp qcon qsmp rsmp rbp rcon rdu rcan rdt rspn rsyn rc rout",
    "buyer_periods": "q qm1 cm1 qm2 cm2 bulk_kwh bulk_supply",
    "customer_periods": "qkh qm qkhhc cdn cdppa ccl cbl rc",
    "contract_periods": "qm qc rc",
}


def settle(folders, first_day, last_day, engine=2):
    """Each folder corrects the ones before it. The last day is included."""
    market = Market(folders, engine)
    generators, charges, tables = Generators(market), Charges(market), {table: [] for table in COLUMNS}
    months = {first: Month(market, first) for first in _whole_months(market, first_day, last_day)}
    for period in _periods(market, first_day, last_day):
        plants, prices = generators.settle(period)
        buyers, customers = _settle_demand(period, plants, prices)
        charges.add_period(period, plants, buyers, customers)
        _tabulate(tables, period, prices, plants, buyers, customers)
        if month := months.get(period.day.date.replace(day=1)):
            month.add_period(period, plants, prices, buyers)
    for month in months.values():
        month.charge(charges)
    return tables | {"charges": charges.rows()}


def dispatch(folders, first_day, last_day, engine=2):
    market = Market(folders, engine)
    curves = dispatch_curves(market, BidBook(market))
    rows = [
        {"unit": unit, **_when(period), "qdd": energy_above(curve.corners(period), 0)}
        for period in _periods(market, first_day, last_day)
        for unit, curve in curves.items()
        if unit in period.day.units
    ]
    return {"dispatch": rows}


def _settle_demand(period, plants, prices):
    loads = {buyer: reading(period, [buyer], "main") for buyer in period.day.buyers}
    if prices:
        add_loss_factor(period, prices, plants, loads)
    by_id = {plant.id: plant for plant in plants}
    customers = {name: settle_customer(period, name, by_id, prices) for name in period.day.customers}
    return settle_buyers(period, plants, prices, loads), customers


def _tabulate(tables, period, prices, plants, buyers, customers):
    tables["prices"].append(_when(period) | _figures("prices", prices or Row()))
    subjects = {
        "unit": {unit.id: unit for plant in plants if plant.bids for unit in plant.units},
        "plant": {plant.id: plant for plant in plants},
        "buyer": buyers,
        "customer": customers,
    }
    for kind, results in subjects.items():
        table = f"{kind}_periods"
        tables[table] += [{kind: name, **_when(period), **_figures(table, result)} for name, result in results.items()]
    running = {name: figures for customer in customers.values() for name, figures in customer.contracts.items()}
    for name in period.day.contracts if prices else ():
        figures = running.get(name, {"qm": 0, "qc": 0, "rc": 0})
        tables["contract_periods"].append({"contract": name, **_when(period), **figures})


def _figures(table, result):
    return {column: getattr(result, column) for column in COLUMNS[table].split()}


def _when(period):
    return {"date": period.day.date, "period": period.number}


def _periods(market, first_day, last_day):
    for ordinal in range(first_day.toordinal(), last_day.toordinal() + 1):
        yield from market.day(date.fromordinal(ordinal)).periods


def _whole_months(market, first_day, last_day):
    """The first days of those that get their monthly charges. The first version has them only for one month alone."""
    days = [first_day + n * ONE_DAY for n in range((last_day - first_day).days + 1)]
    whole = [day.replace(day=1) for day in days if (day + ONE_DAY).day == 1 and day.replace(day=1) >= first_day]
    return whole if market.corrected or whole == [first_day] == [last_day.replace(day=1)] else []
