"""This package's entries in the allow-list of event types."""

from domain.event import Event
from domain.facts.fact import Fact

BILLING_TABLES: tuple[type[Fact], ...] = ()
BILLING_EVENTS: tuple[type[Event], ...] = ()
