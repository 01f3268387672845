"""Words that pages look up by name, and that no module declares beside its own type."""

from domain.messages import terms

NAMES = terms(
    "agrees",
    "auditor",
    "biomass",
    "coal",
    "confirm",
    "contest",
    "correction",
    "declare",
    "determine",
    "differs",
    "gas",
    "hydro",
    "import",
    "late",
    "oil",
    "operator",
    "participant",
    "planned_repair",
    "small_reservoir_hydro",
    "solar",
    "storage",
    "unplanned_repair",
    "wind",
    "withdraw",
)
