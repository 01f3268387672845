"""What is scheduled: each plant's fixed output, and every other unit's bid (C16 App. II Art. 11, 13)."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import numpy as np

from domain.exact import ABSENT, Ints, Mask
from domain.facts.registry import THERMAL, PlantRegistered
from domain.market_time import TradingDay
from domain.messages import Message
from domain.rules.offers import Offers
from domain.scheduling.facts import DispatchTermsSet, OutputFixed, ReserveOffered
from domain.scheduling.problem import Fleet
from projections.facts.in_force import Facts
from projections.scheduling.horizon import Horizon
from projections.settlement.bid_book import BidBook
from projections.settlement.inputs import or_zero
from projections.settlement.operating_events import EventLog
from projections.settlement.submissions import Submissions
from projections.settlement.unit_states import UnitStates


@dataclass(frozen=True)
class Subjects:
    """The fleet's rows. A plant and its only unit may share an id, and then share a row."""

    ids: list[str]
    plants: list[PlantRegistered]
    bidding: Mask
    fixed: Mask


def subjects_of(horizon: Horizon) -> Subjects:
    registry = horizon.registry
    plant_of = {plant: plant for plant in horizon.named_in(OutputFixed)}
    plant_of |= {unit.unit: unit.plant for day in reversed(horizon.columns) for unit in registry.units.on(day.day)}
    ids = sorted(plant_of)
    plants = [plant_of[name] for name in ids]

    def registered(day: date) -> list[int]:
        in_force = {plant.plant for plant in registry.plants.on(day)}
        units = {unit.unit for unit in registry.units.on(day) if unit.plant in in_force}
        return [name in units for name in ids]

    has_fixed = horizon.series(OutputFixed, "fixed_kw", plants) != ABSENT
    bidding = (horizon.dated(registered) > 0) & ~has_fixed
    fixed = has_fixed & np.array([name == plant_of[name] for name in ids], np.bool_)[:, None]
    lapsed = Message("schedule.fixed_unregistered", "the registration of a plant that has fixed output")
    in_force = horizon.dated(lambda day: [day in registry.plants.nearest(plant, day).validity() for plant in plants])
    horizon.flag(horizon.gaps, lapsed, ids, fixed & (in_force == 0))
    rows = np.flatnonzero((bidding | fixed).any(axis=1)).tolist()
    day = horizon.run.day
    kept = [registry.as_settled(registry.plants.nearest(plants[row], day), day) for row in rows]
    subjects = Subjects([ids[row] for row in rows], kept, bidding[rows], fixed[rows])
    _notice_unscheduled(horizon, subjects)
    return subjects


def _notice_unscheduled(horizon: Horizon, subjects: Subjects) -> None:
    plants = [plant.plant for plant in horizon.registry.plants.on(horizon.run.day) if not plant.embedded]
    row_of = {plant: row for row, plant in enumerate(plants)}
    absent = np.ones((len(plants), len(horizon.periods)), np.bool_)
    for plant, present in zip(subjects.plants, subjects.bidding | subjects.fixed, strict=True):
        if plant.plant in row_of:
            absent[row_of[plant.plant]] &= ~present
    message = Message("schedule.no_output", "A plant has neither units nor fixed output, and is not scheduled")
    horizon.flag(horizon.notices, message, plants, absent)


def bids_in_force(horizon: Horizon, subjects: Subjects, outages_since: Facts | None) -> Offers:
    """Chosen as settlement chooses them."""
    rows = np.flatnonzero(subjects.bidding.any(axis=1)).tolist()
    submissions = Submissions(horizon.facts, horizon.registry, EventLog(horizon.facts))
    book = BidBook(submissions, [subjects.ids[row] for row in rows])

    def planes(day: TradingDay) -> Ints:
        offers = Offers.none(len(subjects.ids), day.periods)
        if rows:
            offers.planes[:, rows] = book.in_force(day, horizon.notices).planes
        down = submissions.states.down(subjects.ids, day)
        if outages_since:
            supposed = down & ~UnitStates(outages_since).down(subjects.ids, day)
            floor = submissions.bidders(day.day, book.units).floor
            nothing = Offers.none(len(subjects.ids), day.periods)
            nothing.planes[:, rows] = Offers.of_nothing(floor, day.periods).planes
            offers.take(nothing, supposed)
        stands = Message("schedule.down", "The outage log has the unit down, but its bid offers power and is used")
        horizon.notices.flag(stands, subjects.ids, day.day, down & (offers.offered_kw > 0))
        return offers.planes

    offers = Offers(horizon.across(planes) * subjects.bidding)
    missing = Message("schedule.no_bid", "a valid bid, or its plant's fixed output")
    horizon.flag(horizon.gaps, missing, subjects.ids, subjects.bidding & ~offers.present)
    return offers


def fleet_of(horizon: Horizon, subjects: Subjects, offers: Offers, regions: list[str]) -> Fleet:
    plants = [plant.plant for plant in subjects.plants]

    def term(value_of: Callable[[DispatchTermsSet], int | None]) -> Ints:
        def on(day: date) -> list[int]:
            terms = horizon.in_force(DispatchTermsSet, day)
            values = (value_of(terms[plant]) if plant in terms else None for plant in plants)
            return [ABSENT if value is None else value for value in values]

        return horizon.dated(on)

    widths_kw = offers.widths_kw()
    for band, field in enumerate(OutputFixed.COLUMNS):
        widths_kw[band] += or_zero(horizon.series(OutputFixed, field, plants)) * subjects.fixed
    no_terms = Message("schedule.no_terms", "the plant's region, in dispatch_terms")
    no_rank = Message("schedule.no_standby_rank", "the standby_rank of a plant that has standby_mw")
    region = term(lambda terms: regions.index(terms.region) if terms.region in regions else None)
    has_standby = subjects.fixed & (widths_kw[1] > 0)
    return Fleet(
        ids=subjects.ids,
        plants=plants,
        technologies=[plant.technology for plant in subjects.plants],
        thermal=np.array([[plant.technology in THERMAL] for plant in subjects.plants]),
        indirect=np.array([[plant.participation == "indirect"] for plant in subjects.plants]),
        bidding=subjects.bidding,
        fixed=subjects.fixed,
        region=horizon.require(no_terms, plants, region, subjects.bidding | subjects.fixed),
        widths_kw=widths_kw,
        prices=offers.prices.copy(),
        standby_rank=horizon.require(no_rank, plants, term(lambda terms: terms.standby_rank), has_standby),
        cut_rank=or_zero(term(lambda terms: terms.cut_rank)),
        reserve_offer_kw=or_zero(horizon.series(ReserveOffered, "offered_kw", subjects.ids)) * subjects.bidding,
    )
