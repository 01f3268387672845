"""This package's entries in the allow-list of event types."""

from domain.event import Event
from domain.facts.fact import Fact

PLANNING_TABLES: tuple[type[Fact], ...] = ()
PLANNING_EVENTS: tuple[type[Event], ...] = ()
