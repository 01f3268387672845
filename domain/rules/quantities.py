"""How a unit's metered energy divides into Qdu, Qbp, Qcon and Qsmp (C45 Art. 86-87, D13 Art. 6-7)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import (
    MICRO,
    MILLI,
    Ints,
    Mask,
    Unrounded,
    apportion_groups,
    mul_div,
    over,
    positive,
    product,
    rounded,
    sum_groups,
    times,
)
from domain.rulebooks import Rulebook
from domain.rules.dispatch import LEVELS_PER_KW
from domain.rules.offers import Offers

ALLOWANCE_KW = 1_500
_LARGE_UNIT_KW = 100 * MILLI  # from here on the tolerance is 3%, and not 5%


def at_meter(power_kw: Ints, k: Ints, per_hour: int) -> Ints:
    """R(k × E(P)): the energy at the metering point of power held for one period."""
    return mul_div(power_kw, k, MICRO * per_hour)


@dataclass(frozen=True)
class Scheduled:
    """Power scheduled at each unit's terminals, and what carries it to energy at the meter."""

    kw: Ints
    k: Ints
    per_hour: int


@dataclass(frozen=True)
class UnitRun:
    """What each unit made, and what it was ordered to make."""

    qmq: Ints
    terminal: Ints
    qdd: Unrounded  # whole, unless the area under the curve stands for it
    k: Ints
    installed_kw: Ints


@dataclass(frozen=True)
class Tolerance:
    actual: Ints
    ordered: Unrounded
    percent: Ints
    allowance: Unrounded
    distance: Unrounded  # |ΔQ|
    limit: Unrounded  # ε
    within: Mask


@dataclass(frozen=True)
class Deviation:
    qdd: Unrounded
    tolerance: Tolerance
    at_terminal: bool  # Qdu is the terminal's difference carried to the meter, and not the meter's own
    qdu: Ints  # before any exemption


def deviation(run: UnitRun, per_hour: int, rulebook: Rulebook) -> Deviation:
    """Energy off the dispatch curve by more than the tolerance (C45 Art. 86(2); C16 Art. 88(2); D23 Art. 42(4))."""
    ordered_at_meter = run.qdd.times(run.k)
    percent = np.where(run.installed_kw < _LARGE_UNIT_KW, 5, 3)
    if rulebook.deviation == "metered_with_no_allowance":
        tolerance = _tolerance(run.qmq, Unrounded(ordered_at_meter), percent, 0, per_hour)
    else:
        tolerance = _tolerance(run.terminal, run.qdd, percent, ALLOWANCE_KW, per_hour)
    at_terminal = rulebook.deviation == "terminal"
    if at_terminal:
        qdu = np.minimum(_difference(run.terminal, run.qdd).times(run.k), run.qmq)
    else:
        qdu = run.qmq - ordered_at_meter
    return Deviation(run.qdd, tolerance, at_terminal, np.where(tolerance.within, 0, qdu))


def _difference(actual: Ints, ordered: Unrounded) -> Unrounded:
    return Unrounded(product(actual, ordered.denominator) - ordered.numerator, ordered.denominator)


def _tolerance(actual: Ints, ordered: Unrounded, percent: Ints, allowance_kw: int, per_hour: int) -> Tolerance:
    """ε = max(percent of the energy ordered, the allowance held for one period)."""
    distance = Unrounded(abs(_difference(actual, ordered).numerator), ordered.denominator)
    scale = 100 * per_hour
    by_percent = product(ordered.numerator, percent * per_hour)
    by_allowance = product(ordered.denominator, 100 * allowance_kw)
    limit = np.maximum(by_percent, by_allowance)
    within = product(distance.numerator, scale) <= limit
    epsilon = Unrounded(limit, product(ordered.denominator, scale))
    allowance = Unrounded(np.broadcast_to(allowance_kw, actual.shape), per_hour)
    return Tolerance(actual, ordered, percent, allowance, distance, epsilon, within)


def netted_in_plant(qdu: Ints, plant_of: Ints, plants: int) -> Ints:
    """A plant's surpluses and shortfalls cancel, and the rest goes to the units on its side (C16 Art. 88(2))."""
    plant_qdu = sum_groups(qdu, plant_of, plants)
    on_its_side = positive(qdu * np.sign(plant_qdu)[plant_of])
    return apportion_groups(plant_qdu, on_its_side, plant_of)


@dataclass(frozen=True)
class AboveCap:
    """A unit's scheduled bands that are priced above the market's cap (C45 Art. 86(3))."""

    qbb: Ints
    cells: tuple[Ints, Ints]  # the (unit, period) of each cell that has such a band
    band_kwh: Ints  # each Qⱼ: band by cell
    band_price: Ints  # each Pⱼ, and 0 for any other band
    total_kwh: Ints
    highest_price: Ints


def above_cap(offers: Offers, scheduled: Scheduled, eligible: Mask, cap: int) -> AboveCap:
    within_cap_kw = offers.tops_kw.max(axis=0, where=offers.prices <= cap, initial=0)
    rows, columns = np.nonzero(eligible & (np.minimum(scheduled.kw, offers.offered_kw) > within_cap_kw))
    from_kw = within_cap_kw[rows, columns]
    tops_kw = np.clip(offers.tops_kw[:, rows, columns], from_kw, scheduled.kw[rows, columns])
    band_kw = np.diff(tops_kw, axis=0, prepend=from_kw[None])
    band_kwh = at_meter(band_kw, scheduled.k[rows, 0], scheduled.per_hour)
    band_price = offers.prices[:, rows, columns] * (band_kw > 0)
    total_kwh = np.zeros_like(within_cap_kw)
    total_kwh[rows, columns] = band_kwh.sum(axis=0)
    highest_price = np.zeros_like(within_cap_kw)
    highest_price[rows, columns] = band_price.max(axis=0)
    qbb = at_meter(within_cap_kw, scheduled.k, scheduled.per_hour)
    return AboveCap(qbb, (rows, columns), band_kwh, band_price, total_kwh, highest_price)


def paid_as_bid(energy: Ints, net: Ints, bands: AboveCap) -> Ints:
    """Qbp, from Net_g (C45 Art. 86(3)) or from Qmq_g (D23 Art. 42(2))."""
    beyond_qbb = positive(np.minimum(energy - bands.qbb, bands.total_kwh))
    return np.minimum(beyond_qbb, net)


def energy_over_schedule(energy: Ints, scheduled_kw: Ints, per_hour: int) -> Ints:
    """X as R(energy − E(S))⁺, for where the curve's own area above S does not serve."""
    return positive(rounded(energy * per_hour - scheduled_kw, per_hour))


def mean_level(energy: Ints, per_hour: int, above_kw: Ints | int = 0) -> Ints:
    """The level of energy spread evenly over its period, on top of some power."""
    return (above_kw + energy * per_hour) * LEVELS_PER_KW


def constrained_on(above_schedule: Ints, qmq_dc: Ints, qdu: Ints, left: Ints, k: Ints) -> Ints:
    """Qcon: energy ordered above the price schedule, less any shortfall, up to the energy left (C45 Art. 86(4))."""
    shortfall = over(np.minimum(qdu, 0), k)
    at_terminal = np.minimum(qmq_dc, positive(above_schedule + shortfall))
    return np.minimum(times(at_terminal, k), left)


def price_at_level(offers: Offers, level: Ints) -> Ints:
    """The price of the band that holds a level, or of the last band if the level is above them all."""
    power_kw = np.clip(-(-level // LEVELS_PER_KW), 1, np.maximum(offers.offered_kw, 1))
    band = (offers.tops_kw[:-1] < power_kw).sum(axis=0, dtype=np.int8)
    price: Ints = np.take_along_axis(offers.prices, band[None], axis=0)[0]
    return price


@dataclass(frozen=True)
class Split:
    qsmp: Ints
    qbp: Ints
    qcon: Ints


def contract_energy_first(before: Split, net: Ints, qc: Ints, plant_of: Ints) -> Split:
    """Moves energy into Qsmp until it covers Qc: from Qcon first, then from Qbp (C45 Art. 87, D13 Art. 7)."""
    all_under_contract = sum_groups(net, plant_of, len(qc)) <= qc
    plant_qsmp = sum_groups(before.qsmp, plant_of, len(qc))
    weights = np.where((plant_qsmp == 0)[plant_of], net, before.qsmp)
    qsmp = np.where((plant_qsmp < qc)[plant_of], _units_qc(qc, weights, net, plant_of), before.qsmp)
    qsmp = np.where(all_under_contract[plant_of], net, qsmp)
    qbp = np.minimum(before.qbp, net - qsmp)
    return Split(qsmp=qsmp, qbp=qbp, qcon=net - qsmp - qbp)


def _units_qc(qc: Ints, weights: Ints, net: Ints, plant_of: Ints) -> Ints:
    """Qc is shared by weight. What a unit's energy cannot cover goes to the units that have energy to spare."""
    covered = np.minimum(apportion_groups(qc, weights, plant_of), net)
    uncovered = qc - sum_groups(covered, plant_of, len(qc))
    return covered + apportion_groups(uncovered, net - covered, plant_of)


def reserve_energy(reserve: Scheduled, declared_kw: Ints, qmq: Ints) -> Ints:
    """Qdt: the reserve that a unit under frequency control really held back (C45 Art. 94, D13 Art. 14)."""
    unused_kwh = at_meter(declared_kw, reserve.k, reserve.per_hour) - qmq
    reserved_kwh = at_meter(reserve.kw, reserve.k, reserve.per_hour)
    return positive(np.minimum(unused_kwh, reserved_kwh))
