"""The allow-list of event types. A stored type name that is not here is never resolved."""

from domain.access import ACCESS_EVENTS
from domain.billing.events import BILLING_EVENTS, BILLING_TABLES
from domain.event import Event
from domain.facts import bids, direct_purchase, metering, operations, parameters, registry, series, timed
from domain.facts.agreed import AGREED_TABLES, MeterDataObjectedTo
from domain.facts.fact import Fact, FactRetracted
from domain.facts.membership import MemberStepTaken
from domain.facts.published import PUBLISHED_TABLES
from domain.invoices import InvoiceIssued, MonthIssued
from domain.oversight.reports import AuditArranged, ReportPublished
from domain.oversight.signed_records import RecordAccepted, RecordObjectedTo
from domain.oversight.violations import VIOLATION_EVENTS
from domain.planning.facts import PLANNING_EVENTS, PLANNING_TABLES
from domain.scheduling.facts import SCHEDULING_TABLES
from domain.scheduling.schedule import SchedulePublished
from domain.statements import STATEMENT_EVENTS, SigningKeyRegistered
from domain.water.facts import WATER_TABLES
from domain.water.simulation import SimulationRecorded

_TABLES: tuple[type[Fact], ...] = (
    registry.ParticipantRegistered,
    registry.PlantRegistered,
    registry.UnitRegistered,
    registry.MeterRegistered,
    parameters.ParameterSet,
    MemberStepTaken,
    metering.MeterRead,
    metering.ReactiveEnergyRead,
    metering.ReadingsEstimated,
    metering.ScadaSampled,
    metering.MonthlyRegisterRead,
    bids.BidSubmitted,
    timed.DispatchOrdersIssued,
    series.ContractQuantitiesSet,
    series.PricesPublished,
    series.PriceScheduleIssued,
    series.HourAheadScheduleIssued,
    series.CapacityScheduleIssued,
    series.ReservesScheduled,
    series.LoadForecast,
    operations.OperatingEventLogged,
    operations.OutageEntry,
    operations.OtherChargeAgreed,
    *direct_purchase.DIRECT_PURCHASE_TABLES,
    *PUBLISHED_TABLES,
    *AGREED_TABLES,
    SigningKeyRegistered,
    AuditArranged,
    *BILLING_TABLES,
    *PLANNING_TABLES,
    *SCHEDULING_TABLES,
    *WATER_TABLES,
)
TABLES = {table.KIND: table for table in _TABLES}
LATER_TABLES = frozenset((*PUBLISHED_TABLES, *AGREED_TABLES, *SCHEDULING_TABLES, *WATER_TABLES))
"""These came after the first release, and some share their key with one of its tables."""
"""Each kind of fact, by its table's name."""

_OTHER_EVENTS: tuple[type[Event], ...] = (
    metering.MeterCorrected,
    operations.TestRunApproved,
    operations.GasShortageAnnounced,
    operations.MarketInterrupted,
    operations.OutageStarted,
    operations.RepairStarted,
    operations.UnitReturned,
    operations.StartAttempted,
    FactRetracted,
    InvoiceIssued,
    MonthIssued,
    *STATEMENT_EVENTS,
    *VIOLATION_EVENTS,
    ReportPublished,
    MeterDataObjectedTo,
    RecordAccepted,
    RecordObjectedTo,
    *ACCESS_EVENTS,
    *BILLING_EVENTS,
    *PLANNING_EVENTS,
    SchedulePublished,
    SimulationRecorded,
)
EVENT_TYPES = {event_type.__name__: event_type for event_type in (*_TABLES, *_OTHER_EVENTS)}
