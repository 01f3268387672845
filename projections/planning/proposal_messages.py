"""What a proposal to adjust Qc says of itself, and why one is refused."""

from domain.messages import Message

MONTH_BEGUN = Message(
    "qc_adjustment.month_begun",
    "{month} had begun by {on}, and Qc that is signed is not adjusted on this ground (D13 Art. 24(2); C16 App. "
    "III Art. 24(3)). If the proposal was made earlier, give its date.",
)

# A moved repair.
TERMS = {
    3: Message("qc_adjustment.quarter", "the same quarter"),
    6: Message("qc_adjustment.half_year", "the same half-year"),
    12: Message("qc_adjustment.year", "the year"),
}
CHANGED_LATER = Message(
    "qc_adjustment.changed_later", "The repair plan cannot have changed on {changed_on}, after the proposal of {on}."
)
CHANGED_TOO_LATE = Message(
    "qc_adjustment.changed_too_late",
    "A change made on {changed_on}, after the 25th, does not touch {month} (D13 Art. 25(4)).",
)
REPAIR_OUTCOME = Message(
    "qc_adjustment.repair_outcome",
    "Months that lose hours offer {offered:,} kWh, and months of {term} that gain hours take {taken:,} kWh.",
)
NOTHING_MOVES = Message(
    "qc_adjustment.nothing_moves", "Nothing moves. {outcome} Check revised_hours in revised_availability."
)
DECEMBER_LAPSES = Message(
    "qc_adjustment.december_lapses",
    "December gives up {lapsed:,} kWh that no month takes: nothing moves into next year (D13 Art. 25(3)).",
)
REST_STAYS = Message("qc_adjustment.rest_stays", "{outcome} The rest stays where it was.")

# Availability.
WITHIN_AVAILABLE = Message(
    "qc_adjustment.within_available",
    "Qc of {qc:,} kWh for {month} is within the {available:,} kWh available, so there is nothing to adjust. "
    "Check revised_availability.",
)

# Hydrology.
NO_HYDROLOGY = Message(
    "qc_adjustment.no_hydrology",
    "There is no hydrology adjustment under {rulebook}: hydro's Qc follows each month's plan.",
)
NOT_LARGE_HYDRO = Message(
    "qc_adjustment.not_large_hydro",
    "Only hydro with over a week's storage has this adjustment (C45 Art. 37(3)), and not {plant}.",
)
CASE = Message("qc_adjustment.case", "case {number}")
NO_CASE_MET = Message("qc_adjustment.no_case_met", "{plant} meets no set of conditions in D13 Art. 26(1) for {month}.")
CASE_MET = Message("qc_adjustment.case_met", "The conditions of {case} in D13 Art. 26(1) are met.")
ALREADY_AT_AVAILABLE = Message(
    "qc_adjustment.already_at_available", "Qc for {month} already stands at the {available:,} kWh available."
)

# A repair brought forward.
REPAIR_END_NEEDED = Message(
    "qc_adjustment.repair_end_needed",
    "Give the day on which the repair ends. It must be after {month} (D13 Art. 24(1)(d)).",
)
NO_EARLY_REPAIRS = Message("qc_adjustment.no_early_repairs", "early_repairs for {plant} in {month}")
NO_PERIOD_CUT = Message(
    "qc_adjustment.no_period_cut", "No period of {month} has more Qc than early_repairs leaves available."
)
