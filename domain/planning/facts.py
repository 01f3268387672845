"""This package's entries in the allow-list of event types."""

from domain.event import Event
from domain.facts.fact import Fact
from domain.planning.adjustment import ADJUSTMENT_EVENTS
from domain.planning.contract_tables import CONTRACT_TABLES
from domain.planning.market_tables import MARKET_TABLES
from domain.planning.quantity_tables import QUANTITY_TABLES
from domain.planning.workings import PlanWorked

PLANNING_TABLES: tuple[type[Fact], ...] = (*QUANTITY_TABLES, *CONTRACT_TABLES, *MARKET_TABLES)
PLANNING_EVENTS: tuple[type[Event], ...] = (PlanWorked, *ADJUSTMENT_EVENTS)
