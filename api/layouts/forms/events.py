"""The month's events and the outages told to the buyer (C16 App. VI, Forms 15 and 17; D13 App. 7)."""

from typing import NamedTuple

from api.language.names import COLUMNS
from domain.messages import Message, label

DATE = label("Date (dd-mm-yyyy)")
CLOCK = label("Time (hh:mm)")
WHOLE_MARKET = label("Whole market")
NOT_SYNCHRONISED = label("the unit was not synchronised after the outage in {month}")
RUNS_ON = label("the outage runs on beyond {month}")


class Entry(NamedTuple):
    """A column, or for a time the two columns of its date and clock."""

    holds: str  # a field of `Occurrence`, or `note`; empty where the ledger holds no such fact
    heading: Message
    is_time: bool = False
    kind: str = ""  # where each kind has times of its own in the row
    detail: str = ""  # a field of the event that is written, and not read back


class EventTable(NamedTuple):
    title: Message
    kinds: tuple[str, ...]
    entries: tuple[Entry, ...]
    title_before_2025: Message | None = None


def _time(holds: str, heading: Message, kind: str = "") -> Entry:
    return Entry(holds, heading, True, kind)


_UNIT = Entry("subject", COLUMNS["unit"])
_TIMES = (
    _time("start", Message("form.start", "Start")),
    _time("end", Message("form.end", "End")),
)
_NOTE = Entry("note", label("Note"))
_USUAL = _UNIT, *_TIMES, _NOTE
_CONFIGURATION = Entry("", label("Configuration"), detail="cycle")
_OTHER_FUEL = Entry("", label("Share of other fuel, %"), detail="secondary_share")
_STOPPED = label("Stop order completed")
_STARTED = label("Start order completed")
_PLANNED = (
    _time("planned_start", Message("form.planned_start", "Planned start")),
    _time("planned_end", Message("form.planned_end", "Planned end")),
)

_PAID_START = (
    Entry("subject", label("Unit or boiler")),
    Entry("", label("Why it stopped")),
    Entry("", label("Unit or boiler stopped"), True, detail="stopped"),
    _time("start", label("Start-up began")),
    _time("end", _STARTED),
    Entry("", label("Fuel"), detail="fuel"),
    _CONFIGURATION,
    _NOTE,
)
_STOP_AND_START = (
    _UNIT,
    _time("start", label("Ordered to stop"), "shutdown"),
    _time("end", _STOPPED, "shutdown"),
    _time("start", _STARTED, "startup"),
    _time(
        "end",
        label("Ordered or lowest stable output reached"),
        "startup",
    ),
    _NOTE,
)
_FORCED = (
    _UNIT,
    _time("start", label("Outage began")),
    _time("end", label("Outage ended")),
    _NOTE,
)
_REPAIR = (
    _UNIT,
    _time("planned_start", label("Repair was to begin")),
    _time("planned_end", label("Repair was to end")),
    _time("start", label("Repair began")),
    _time("end", label("Repair ended")),
    _NOTE,
)
_CHANGE_OF_FUEL = (
    _UNIT,
    _CONFIGURATION,
    Entry("", label("Mode of change")),
    _time("start", label("Change began")),
    _time("", label("Change completed")),
    _time("", label("Change back began")),
    _time("end", label("Changed back or stopped")),
    _OTHER_FUEL,
    _NOTE,
)

FOR_A_TIME_INDIRECT = EventTable(
    label("Gas turbines that {operator} told to leave the market for a time"),
    ("made_indirect",),
    _USUAL,
)
OFFICIAL = (
    EventTable(
        Message("form.paid_start", "Starts that are paid for"),
        ("paid_start",),
        _PAID_START,
    ),
    EventTable(
        Message("form.startup", "Starts and stops that are exempt from deviation"),
        ("shutdown", "startup"),
        _STOP_AND_START,
    ),
    EventTable(
        Message("form.test", "Test runs"),
        ("test", "agc_test"),
        (_UNIT, *_TIMES, _CONFIGURATION, _OTHER_FUEL, _NOTE),
    ),
    FOR_A_TIME_INDIRECT,
    EventTable(
        label("Running during an approved outage, as {operator} required"),
        ("run_during_planned_outage",),
        _USUAL,
    ),
    EventTable(
        Message("form.islanded", "Running apart from the grid"),
        ("islanded",),
        _USUAL,
    ),
    EventTable(
        Message("form.foreign_grid", "Joined to a foreign grid"),
        ("foreign_grid",),
        _USUAL,
    ),
    EventTable(
        label("Hydro output above the declared capacity, as {operator} required"),
        ("above_declared",),
        _USUAL,
    ),
    EventTable(
        Message("form.forced", "Forced outages of over 72 hours"),
        ("forced",),
        _FORCED,
    ),
    EventTable(
        Message("form.planned_repair", "Repairs that ran beyond the approved plan"),
        ("planned_repair",),
        _REPAIR,
    ),
    EventTable(
        label("Shortages of fuel"),
        ("gas_shortage", "coal_shortage"),
        (*_TIMES, _NOTE),
        Message("form.gas_shortage", "Gas shortages"),
    ),
    EventTable(
        label("Special bids while the reservoir was below the week's limit"),
        ("water_level_breach",),
        (*_TIMES, _NOTE),
        Message("form.water_level", "Breaches of the water level limit"),
    ),
    EventTable(
        Message("form.condenser", "Running as a synchronous condenser"),
        ("synchronous_condenser",),
        _USUAL,
    ),
    EventTable(
        label("Secondary frequency control, as {operator} appointed"),
        ("frequency_control",),
        _USUAL,
        label("Times in frequency control"),
    ),
    EventTable(Message("form.single_cycle", "Running in single cycle"), ("single_cycle",), _USUAL),
    EventTable(Message("form.secondary_fuel", "Running on another fuel"), ("secondary_fuel",), _CHANGE_OF_FUEL),
)
# These must be confirmed too (C16 App. III, Art. 37), though the form has no table for them.
FURTHER = (
    EventTable(label("Unplanned repairs"), ("unplanned_repair",), _USUAL),
    EventTable(label("Slow starts"), ("slow_start",), _USUAL),
    EventTable(
        label("Maintenance of the gas supply"),
        ("gas_maintenance",),
        (_UNIT, *_TIMES, *_PLANNED, _NOTE),
    ),
)
OTHERS = EventTable(
    label("Other events that count in settlement"),
    ("intervention", "suspension", "dppa_suspension", "affected", "constrained_down"),
    (_UNIT, Entry("kind", label("Kind of event")), *_TIMES, _NOTE),
)

_OUTAGE = _UNIT, *_TIMES, Entry("", Message("form.details", "Details")), _NOTE
OUTAGES = (
    EventTable(label("Notice of forced outages"), ("forced",), _OUTAGE),
    EventTable(
        label("Notice of planned repairs"),
        ("planned_repair",),
        _OUTAGE,
    ),
)
EVERY_TABLE = *OFFICIAL, *FURTHER, OTHERS, *OUTAGES
