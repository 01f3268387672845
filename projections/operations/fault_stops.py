"""A stop caused by a fault is no `shutdown`, and earns no exemption from Qdu (C45 Art. 86(2))."""

from domain.facts.operations import OperatingEventLogged, OutageEntry
from domain.market_time import second_of
from domain.messages import Message
from projections.facts.in_force import Facts
from projections.facts.registry import Registry

_NEAR_S = 30 * 60
_NEAR_A_TRIP = Message(
    "event.shutdown_near_trip",
    "{unit} tripped at {time}, within 30 minutes of shutdown {event}. "
    "A stop caused by a fault is no shutdown, and is not exempt from Qdu",
)


def fault_stop_warnings(facts: Facts, registry: Registry, event: OperatingEventLogged) -> list[Message]:
    """One for each trip of the unit that falls within a shutdown, or within 30 minutes of it."""
    if event.kind != "shutdown":
        return []
    start_s, end_s = event.window_s()
    trips = (entry for entry in facts.records(OutageEntry) if entry.status == "tripped" and not entry.boiler)
    return [
        _NEAR_A_TRIP.filled(unit=trip.unit, time=trip.time, event=event.event)
        for trip in trips
        if start_s - _NEAR_S <= second_of(trip.time) <= end_s + _NEAR_S
        and event.subject in (trip.unit, registry.units.nearest(trip.unit, trip.time.date()).plant)
    ]
