"""Metering points: a meter by itself or, on the day it is replaced, together with its successor."""

from collections.abc import Sequence
from datetime import date

from domain.facts.registry import MeterRegistered

Point = tuple[MeterRegistered, ...]
"""The outgoing meter comes first, and the point's estimates are recorded under it."""


def replacements(meters: Sequence[MeterRegistered], day: date) -> list[Point]:
    """Where one meter's `valid_to` is another's `valid_from`, and they have one subject and role."""
    changing: dict[tuple[str, str], list[MeterRegistered]] = {}
    for meter in meters:
        if day in (meter.valid_from, meter.valid_to):
            changing.setdefault((meter.subject, meter.role), []).append(meter)
    groups = (group for alike in changing.values() for group in _told_apart(alike, day))
    return [
        tuple(sorted(group, key=lambda meter: (meter.validity().first, meter.validity().last, meter.meter)))
        for group in groups
        if _is_replacement(group, day)
    ]


def _is_replacement(meters: list[MeterRegistered], day: date) -> bool:
    leaves = any(meter.valid_to == day for meter in meters)
    arrives = any(meter.valid_from == day for meter in meters)
    return leaves and arrives and len({meter.validity() for meter in meters}) > 1


def _told_apart(meters: list[MeterRegistered], day: date) -> list[list[MeterRegistered]]:
    """Several that are replaced on one day are paired by their nodes, if that leaves none out."""
    by_node: dict[str, list[MeterRegistered]] = {}
    for meter in meters:
        by_node.setdefault(meter.node, []).append(meter)
    return list(by_node.values()) if all(_is_replacement(own, day) for own in by_node.values()) else [meters]


def points_of(meters: Sequence[MeterRegistered], day: date) -> dict[str, Point]:
    """The point of each of a day's meters, by its id."""
    points: dict[str, Point] = {meter.meter: (meter,) for meter in meters}
    return points | {meter.meter: point for point in replacements(meters, day) for meter in point}
