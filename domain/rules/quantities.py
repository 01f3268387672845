"""How a unit's metered energy divides into Qdu, Qbp, Qcon and Qsmp (C45 Art. 86-87, D13 Art. 6-7)."""

from dataclasses import dataclass

import numpy as np

from domain.exact import MICRO, MILLI, Ints, Mask, apportion_groups, mul_div, over, positive, rounded, sum_groups, times
from domain.rulebooks import Rulebook
from domain.rules.dispatch import LEVELS_PER_KW
from domain.rules.offers import Offers

ALLOWANCE_KW = 1_500


def at_meter(power_kw: Ints, k: Ints, per_hour: int) -> Ints:
    """R(k × E(P)): the energy at the metering point of power held for one period."""
    return mul_div(power_kw, k, MICRO * per_hour)


@dataclass(frozen=True)
class Deviation:
    actual: Ints
    ordered: Ints
    percent: Ints
    allowance_kw: int
    within: Mask  # inside the tolerance
    qdu: Ints  # before any exemption


def deviation(
    qmq: Ints, terminal: Ints, qdd: Ints, k: Ints, installed_kw: Ints, per_hour: int, rulebook: Rulebook
) -> Deviation:
    """Energy off the dispatch curve by more than the tolerance (C45 Art. 86(2); C16 Art. 88(2); D23 Art. 42(4))."""
    allowed = rulebook.deviation != "metered_with_no_allowance"
    actual, ordered, allowance_kw = (terminal, qdd, ALLOWANCE_KW) if allowed else (qmq, times(qdd, k), 0)
    percent = np.where(installed_kw < 100 * MILLI, 5, 3)
    off = abs(actual - ordered)
    within = (100 * off <= percent * ordered) | (per_hour * off <= allowance_kw)
    qdu = np.minimum(times(terminal - qdd, k), qmq) if rulebook.deviation == "terminal" else qmq - times(qdd, k)
    return Deviation(actual, ordered, percent, allowance_kw, within, np.where(within, 0, qdu))


@dataclass(frozen=True)
class AboveCap:
    """A unit's scheduled bands that are priced above the market's cap (C45 Art. 86(3))."""

    qbb: Ints
    cells: tuple[Ints, Ints]  # the (unit, period) of each cell that has such a band
    band_kwh: Ints  # each Qⱼ: band by cell
    band_price: Ints  # each Pⱼ, and 0 for any other band
    total_kwh: Ints
    highest_price: Ints


def above_cap(offers: Offers, scheduled_kw: Ints, eligible: Mask, cap: int, k: Ints, per_hour: int) -> AboveCap:
    capped_kw = offers.tops_kw.max(axis=0, where=offers.prices <= cap, initial=0)
    rows, columns = np.nonzero(eligible & (np.minimum(scheduled_kw, offers.offered_kw) > capped_kw))
    tops = np.clip(offers.tops_kw[:, rows, columns], capped_kw[rows, columns], scheduled_kw[rows, columns])
    parts_kw = np.diff(tops, axis=0, prepend=capped_kw[rows, columns][None])
    band_kwh, band_price = at_meter(parts_kw, k[rows, 0], per_hour), offers.prices[:, rows, columns] * (parts_kw > 0)
    total_kwh, highest_price = np.zeros_like(capped_kw), np.zeros_like(capped_kw)
    total_kwh[rows, columns], highest_price[rows, columns] = band_kwh.sum(axis=0), band_price.max(axis=0)
    return AboveCap(at_meter(capped_kw, k, per_hour), (rows, columns), band_kwh, band_price, total_kwh, highest_price)


def paid_as_bid(qmq: Ints, net: Ints, bands: AboveCap, rulebook: Rulebook) -> Ints:
    """Qbp (C45 Art. 86(3); D23 Art. 42(2))."""
    energy = net if rulebook.contract_energy_first else qmq
    return np.minimum(positive(np.minimum(energy - bands.qbb, bands.total_kwh)), net)


def above_schedule_by_meter(terminal: Ints, scheduled_kw: Ints, per_hour: int) -> tuple[Ints, Ints]:
    """X and the highest level under frequency control, whose set-points are not in the dispatch log."""
    return positive(rounded(terminal * per_hour - scheduled_kw, per_hour)), terminal * per_hour * LEVELS_PER_KW


def constrained_on(above_schedule: Ints, qmq_dc: Ints, qdu: Ints, left: Ints, k: Ints) -> Ints:
    """Qcon: energy ordered above the price schedule, less any shortfall, up to the energy left (C45 Art. 86(4))."""
    delivered = positive(above_schedule + over(np.minimum(qdu, 0), k))
    return np.minimum(times(np.minimum(qmq_dc, delivered), k), left)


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
    plant_net, plant_qsmp = (sum_groups(energy, plant_of, len(qc)) for energy in (net, before.qsmp))
    weights = np.where((plant_qsmp == 0)[plant_of], net, before.qsmp)
    capped = np.minimum(apportion_groups(qc, weights, plant_of), net)
    share = capped + apportion_groups(qc - sum_groups(capped, plant_of, len(qc)), net - capped, plant_of)
    qsmp = np.where((plant_net <= qc)[plant_of], net, np.where((plant_qsmp < qc)[plant_of], share, before.qsmp))
    qbp = np.minimum(before.qbp, net - qsmp)
    return Split(qsmp, qbp, net - qsmp - qbp)


def reserve_energy(declared_kw: Ints, reserve_kw: Ints, qmq: Ints, k: Ints, per_hour: int) -> Ints:
    """Qdt: the reserve that a unit under frequency control really held back (C45 Art. 94, D13 Art. 14)."""
    return positive(np.minimum(at_meter(declared_kw, k, per_hour) - qmq, at_meter(reserve_kw, k, per_hour)))
