"""What whoever reads a simulation must be told."""

from domain.messages import Message
from domain.water.simulation import ShortfallKind, Simulation
from projections.findings import Findings
from projections.water.simulated import Simulated

_GIVES_WAY: dict[ShortfallKind, Message] = {
    "limit_level": Message("water.under_limit", "On some paths a reservoir ends the week under its limit level"),
    "least_release": Message("water.under_release", "On some paths the least release is not met"),
    "evaporation": Message("water.dried", "On some paths a negative inflow takes more than the reservoir holds"),
    "group": Message("water.group_broken", "On some paths a group breaks its limits of MW"),
    "energy": Message("water.energy_broken", "On some paths a group breaks its limits of energy"),
}


def caveats(simulation: Simulation) -> list[Message]:
    unsettled = Message(
        "water.not_converged",
        "Warning: it stopped after {rounds:round|rounds} and had not converged, so its values may be far off. "
        "Run it with more rounds.",
        rounds=simulation.rounds,
    )
    return [
        *([] if simulation.converged else [unsettled]),
        Message("water.independent", "Each week's inflow is drawn on its own, which understates long droughts."),
        Message(
            "water.block_model",
            "Output and prices come from five load blocks a week, with no start costs, ramps, least times on and off, "
            "or output that varies with head.",
        ),
    ]


def shortfalls(found: Simulated) -> Findings:
    """The limits that give way (C16 App. I Art. 17(5)(b)). Their penalties show in values and prices."""
    findings = Findings()
    for week, own in zip(found.problem.weeks, found.simulation.weeks, strict=False):
        for region, shed_kwh in zip(week.network.regions, own.shortage_kwh, strict=True):
            if any(shed_kwh):
                findings.add(Message("water.shed", "On some paths load is shed"), region, own.monday)
        for each in own.shortfalls:
            findings.add(_GIVES_WAY[each.kind], each.subject, own.monday)
    return findings
