"""What a reader of a day's result should know about the texts, interpretations and facts that it rests on."""

from collections.abc import Mapping

import numpy as np

from domain.exact import MICRO, Mask
from domain.facts.metering import MeterRead
from domain.facts.registry import HYDRO
from domain.market_time import Span, day_at
from domain.rulebooks import texts_not_held
from domain.rules.dispatch import LEVEL, ORDERED_S, TARGET
from projections.settlement.curves import Dispatch
from projections.settlement.customers import Forwards
from projections.settlement.inputs import Inputs, or_zero
from projections.settlement.private_wires import AMENDED_ON
from projections.settlement.schedule import PriceSchedule


def alternatives_used(inputs: Inputs, dispatch: Dispatch) -> dict[str, str]:
    """The day's own, and that of an earlier day's order whose ramp runs on past midnight."""
    alternatives = dict(inputs.interpretations.alternatives)
    openings = dispatch.legs.fields[:, dispatch.legs.edges[:-1]]
    for ordered_s in openings[ORDERED_S, openings[LEVEL] != openings[TARGET]].tolist():
        if ramp := inputs.roster.registry.interpretations(day_at(ordered_s)).alternatives.get("reading_ramp"):
            alternatives["reading_ramp"] = ramp
    return alternatives


def notice_alternatives(inputs: Inputs, alternatives: Mapping[str, str]) -> None:
    for name, value in alternatives.items():
        inputs.notices.add(f"Worked with {name} = {value}, which is not the default interpretation", day=inputs.day.day)


def notice_unread_texts(inputs: Inputs, direct_purchase: bool) -> None:
    day = inputs.day.day
    unread = texts_not_held(inputs.rulebook, day)
    if direct_purchase and day >= AMENDED_ON:
        unread.append("Decree 243/2026, which amends direct purchase")
    if unread:
        message = f"Settled under {inputs.rulebook.name}. These texts may also govern, and were not read"
        inputs.notices.add(f"{message} ({'; '.join(unread)})", day=day)


def notice_lapsed_meters(inputs: Inputs) -> None:
    if not (lapsed := inputs.roster.lapsed_meters):
        return
    message = "Readings are left out, as the meter or its subject is outside its valid_from and valid_to"
    for sheet in inputs.facts.sheets(MeterRead, Span.of_day(inputs.day.day), lapsed):
        if any(sheet.exports) or any(sheet.imports):
            inputs.notices.add(message, sheet.subject, inputs.day.day)


def notice_finer_values(inputs: Inputs, schedule: PriceSchedule, priced: Mask) -> None:
    """A recorded price or x1 is never rounded (C16 App. III Art. 3)."""
    price_decimals = inputs.rulebook.published_price_decimals
    recorded = (
        ("smp", [""], schedule.published["smp"][None], price_decimals),
        ("can", [""], schedule.published["can"][None], price_decimals),
        ("price_cap", [""], np.array([[schedule.cap]]), price_decimals),
        ("x1", inputs.buyer_ids, inputs.roster.values("x1", inputs.buyer_ids), inputs.interpretations.ratio_decimals),
    )
    for name, subjects, values, decimals in recorded:
        message = f"The recorded {name} has more decimals than the {decimals} that the rules give it"
        finer = or_zero(values) % (MICRO // 10**decimals) != 0
        inputs.notice(f"{message}, and is used as it stands", subjects, finer & priced)


def notice_idle_takes_price(inputs: Inputs) -> None:
    roster = inputs.roster
    for row in np.flatnonzero(roster.bidding & ~roster.having("technology", *HYDRO)).tolist():
        found = roster.registry.parameters.find("takes_price", inputs.day.day, roster.plant_ids[row])
        if found and found.subject and found.value == "yes":
            inputs.notices.add("takes_price changes nothing, as the plant is not hydro", found.subject, inputs.day.day)


def notice_uncontracted(inputs: Inputs, forwards: Forwards) -> None:
    """N57 Art. 27(1)(a). The suspension is for someone to decide and record."""
    roster = inputs.roster
    uncontracted = roster.having("participation", "dppa").copy()
    uncontracted[forwards.plant_of] = False
    suspended = inputs.events.on_plants(roster, "dppa_suspension")
    message = "A direct-purchase plant has no contract in force, which is a ground for recording a dppa_suspension"
    inputs.notice(message, roster.plant_ids, uncontracted & ~suspended)
