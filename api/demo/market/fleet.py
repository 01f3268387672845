"""Who is in the made-up market: one pattern of plants, repeated until there are enough units."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import count
from random import Random
from typing import NamedTuple

from domain.facts.registry import BIDDING


@dataclass(frozen=True)
class MarketSize:
    units: int
    buyers: int
    customers: int
    bands: int = 10
    orders_per_unit_day: int = 22
    since: date = date(2026, 1, 1)  # when its parameters and contracts begin

    def times(self, factor: int) -> "MarketSize":
        return replace(self, units=self.units * factor, customers=self.customers * factor)


DEMO = MarketSize(units=14, buyers=3, customers=2, bands=5, orders_per_unit_day=30)
NATIONAL = MarketSize(units=400, buyers=5, customers=50)
DEMO_COAL_UNIT = "HACTRANG-S1"


class Plant(NamedTuple):
    id: str
    name: str
    technology: str
    participation: str
    contract: str
    units: int
    mw: int  # of each unit, or of the whole plant if it has none
    k_permille: int
    cost: int  # đ/kWh of fuel or water, around which it bids
    contract_price: int

    @property
    def owner(self) -> str:
        return f"CT-{self.id}"

    @property
    def bids(self) -> bool:
        return self.participation == "direct" and self.technology in BIDDING


class Unit(NamedTuple):
    id: str
    plant: Plant

    @property
    def ramp_kw_per_min(self) -> int:
        return self.plant.mw * {"coal": 15, "gas": 35, "oil": 50}.get(self.plant.technology, 200)


class Contract(NamedTuple):
    id: str
    plant: Plant
    customer: str
    share_percent: int
    volume: str


_SMALL = "small_reservoir_hydro"
_PATTERN = (
    Plant("HACTRANG", "Nhiệt điện Hạc Trắng", "coal", "direct", "single_buyer", 2, 600, 932, 1180, 1720),
    Plant("CATVANG", "Nhiệt điện Cát Vàng", "coal", "direct", "allocated", 2, 300, 914, 1290, 1655),
    Plant("LAMGIANG", "Điện khí Lam Giang", "gas", "direct", "buyers", 2, 360, 978, 1480, 1940),
    Plant("BENSAO", "Điện khí Bến Sao", "gas", "direct", "single_buyer", 2, 225, 975, 1610, 2015),
    Plant("DAOYEN", "Nhiệt điện dầu Đảo Yến", "oil", "direct", "single_buyer", 1, 150, 951, 4200, 4650),
    Plant("THACMAY", "Thủy điện Thác Mây", "hydro", "direct", "single_buyer", 2, 260, 991, 1050, 1085),
    Plant("SUOINGOC", "Thủy điện Suối Ngọc", "hydro", "direct", "allocated", 2, 90, 989, 820, 1140),
    Plant("KHETRUC", "Thủy điện Khe Trúc", _SMALL, "direct", "single_buyer", 1, 42, 987, 0, 1110),
    Plant("SONGNGAN", "Thủy điện Sông Ngân", "hydro", "indirect", "single_buyer", 0, 480, 1000, 0, 760),
    Plant("DOIGIO", "Điện gió Đồi Gió", "wind", "direct", "single_buyer", 0, 100, 1000, 0, 1590),
    Plant("NANGMAI", "Điện mặt trời Nắng Mai", "solar", "direct", "single_buyer", 0, 450, 1000, 0, 1185),
    Plant("GIOLANH", "Điện gió Gió Lành", "wind", "dppa", "single_buyer", 0, 48, 1000, 0, 1560),
    Plant("DONGNANG", "Điện mặt trời Đồng Nắng", "solar", "dppa", "single_buyer", 0, 50, 1000, 0, 1170),
)
_REGIONS = (("BAC", "Bắc Hà"), ("NAM", "Nam Phương"), ("TRUNG", "Trung Sơn"), ("DONG", "Đông Hải"), ("TAY", "Tây Lĩnh"))
_FACTORIES = (("DETMAY", "Dệt may Tơ Vàng"), ("DIENTU", "Điện tử Sao Khuê"))


def _numbered(names: tuple[tuple[str, str], ...], index: int) -> tuple[str, str]:
    round_, (code, name) = index // len(names), names[index % len(names)]
    return (f"{code}{round_ + 1}", f"{name} {round_ + 1}") if round_ else (code, name)


def _variant(plant: Plant, round_: int, random: Random) -> Plant:
    if not round_:
        return plant
    percent = random.randint(88, 112)
    return plant._replace(
        id=f"{plant.id}{round_ + 1}",
        name=f"{plant.name} {round_ + 1}",
        mw=plant.mw * random.randint(70, 110) // 100,
        cost=plant.cost * percent // 100,
        contract_price=plant.contract_price * percent // 100,
    )


@dataclass(frozen=True)
class Fleet:
    size: MarketSize
    seed: int

    @cached_property
    def plants(self) -> list[Plant]:
        random, wanted, plants = Random(self.seed), self.size.units, []
        for round_ in count():
            for plant in _PATTERN:
                if wanted or not plant.bids:
                    plants.append(_variant(plant, round_, random)._replace(units=min(plant.units, wanted)))
                    wanted -= plants[-1].units
            if not wanted:
                break
        return plants

    @cached_property
    def units(self) -> list[Unit]:
        return [Unit(f"{plant.id}-{_unit_name(plant, n)}", plant) for plant in self.plants for n in range(plant.units)]

    @cached_property
    def buyers(self) -> dict[str, str]:
        regions = (_numbered(_REGIONS, index) for index in range(self.size.buyers))
        return {f"DL-{code}": f"Tổng công ty Điện lực {name}" for code, name in regions}

    @cached_property
    def customers(self) -> dict[str, str]:
        factories = (_numbered(_FACTORIES, index) for index in range(self.size.customers))
        return {f"KH-{code}": f"Công ty {name}" for code, name in factories}

    @cached_property
    def contracts(self) -> list[Contract]:
        """Each customer buys from two plants, and no plant sells more than 90% of its output."""
        sellers = [plant for plant in self.plants if plant.participation == "dppa"]
        share_percent = 45 // max(1, -(-len(self.customers) // len(sellers)))
        return [
            Contract(f"HD-{customer[3:]}-{plant.id}", plant, customer, share_percent, volume)
            for index, customer in enumerate(self.customers)
            for plant, volume in (
                (sellers[index % len(sellers)], "matched"),
                (sellers[(index + 1) % len(sellers)], "scheduled" if index % 2 else "matched"),
            )
        ]


def _unit_name(plant: Plant, index: int) -> str:
    return {"coal": "S", "oil": "S", "gas": "GT"}.get(plant.technology, "H") + str(index + 1)
