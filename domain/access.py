"""Who may use the ledger over HTTP."""

from domain.event import Event

ACCESS_EVENTS: tuple[type[Event], ...] = ()
