"""The made-up market's tables that do not change from day to day. Each function yields a header, then rows."""

from collections.abc import Iterator
from itertools import cycle

from api.demo.market.fleet import Fleet, Plant
from domain.exact import MILLI, plain
from domain.facts.registry import SMALL_HYDRO, THERMAL

Rows = Iterator[tuple[object, ...]]

SINGLE_BUYER, OPERATOR, TARIFF = "MUADIEN", "DIEUDO", "san-xuat"
PRICE_CAP = 1_750
_MARKET_PARAMETERS = {
    "period_minutes": "30",
    "price_cap": str(PRICE_CAP),
    "whole_market": "yes",
    "vat_rate": "0.08",
    "deposit_rate": "0.047",
    "payment_days": "30",
    "x1": "0.085",
    "dppa_service_charge": "360.14",
    "dppa_balancing_charge": "163.2",
}


def participants(fleet: Fleet) -> Rows:
    yield "participant", "name", "role", "tax_code", "address"
    parties = [
        (SINGLE_BUYER, "Công ty Mua điện Trung tâm", "single_buyer"),
        (OPERATOR, "Trung tâm Vận hành Thị trường", "operator"),
        *((plant.owner, f"Công ty cổ phần {plant.name}", "generator") for plant in fleet.plants),
        *((buyer, name, "buyer") for buyer, name in fleet.buyers.items()),
        *((customer, name, "customer") for customer, name in fleet.customers.items()),
    ]
    for number, party in enumerate(parties, 1):
        yield *party, f"00{number:08d}", f"Số {number} đường Ánh Sáng, Việt Nam"


def plants(fleet: Fleet) -> Rows:
    yield "plant", "name", "owner", "technology", "participation", "contract", "k"
    for plant in fleet.plants:
        k = plain(plant.k_permille, MILLI)
        yield plant.id, plant.name, plant.owner, plant.technology, plant.participation, plant.contract, k


def units(fleet: Fleet) -> Rows:
    yield "unit", "plant", "installed_mw", "ramp_up", "ramp_down", "name"
    for unit in fleet.units:
        ramp = plain(unit.ramp_kw_per_min, MILLI)
        yield unit.id, unit.plant.id, unit.plant.mw, ramp, ramp, unit.id.rpartition("-")[2]


def meters(fleet: Fleet) -> Rows:
    yield "meter", "subject", "role", "factor", "backs_up"
    yield from ((f"M-{plant.id}", plant.id, "main", 1, "") for plant in fleet.plants)
    yield f"B-{fleet.plants[0].id}", fleet.plants[0].id, "backup", 1, f"M-{fleet.plants[0].id}"
    yield from ((f"T-{unit.id}", unit.id, "terminal", 1, "") for unit in fleet.units if unit.plant.units > 1)
    yield from ((f"M-{party}", party, "main", -1, "") for party in (*fleet.buyers, *fleet.customers))


def parameters(fleet: Fleet) -> Rows:
    yield "name", "subject", "valid_from", "value"
    yield from ((name, subject, fleet.size.since, value) for name, subject, value in _parameter_values(fleet))


def _parameter_values(fleet: Fleet) -> Rows:
    yield from ((name, "", value) for name, value in _MARKET_PARAMETERS.items())
    for plant in fleet.plants:
        yield from _plant_parameters(plant)
    for unit in fleet.units:
        if unit.plant.technology in THERMAL:
            yield "start_cost", unit.id, unit.plant.mw * 1_150_000
    for index, buyer in enumerate(fleet.buyers):
        yield "bulk_supply_price", buyer, f"{1_690 + 37 * (index % 5)}.5"
    for customer, supplier in zip(fleet.customers, cycle(fleet.buyers)):
        yield from (("supplier", customer, supplier), ("tariff", customer, TARIFF), ("kpp", customer, "1.008525"))


def _plant_parameters(plant: Plant) -> Rows:
    yield "contract_price", plant.id, f"{plant.contract_price}.{plant.mw % 97:02d}"
    if plant.technology in THERMAL:
        yield "variable_price", plant.id, plant.cost
    if plant.participation == "direct" and plant.technology in (SMALL_HYDRO, "wind", "solar"):
        yield "alpha", plant.id, "0.9"


def dppa_contracts(fleet: Fleet) -> Rows:
    yield "contract", "plant", "customer", "share", "strike_price", "volume", "valid_from"
    for contract in fleet.contracts:
        share, strike_price = plain(contract.share_percent, 100), contract.plant.contract_price + 240
        yield contract.id, contract.plant.id, contract.customer, share, strike_price, contract.volume, fleet.size.since


def retail_tariffs(fleet: Fleet) -> Rows:
    yield "tariff", "valid_from", "days", "start", "end", "price"
    for window in (
        ("all", "00:00", "06:00", 1146),
        ("sun", "06:00", "24:00", 1811),
        ("mon-sat", "06:00", "17:30", 1811),
        ("mon-sat", "17:30", "22:30", 3266),
        ("mon-sat", "22:30", "24:00", 1811),
    ):
        yield TARIFF, fleet.size.since, *window


REGISTRY = (participants, plants, units, meters, parameters, dppa_contracts, retail_tariffs)
