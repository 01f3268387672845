"""What a reader of a day's result should know about the texts, interpretations and facts that it rests on."""

from collections.abc import Mapping

import numpy as np

from domain.exact import ABSENT, MICRO, Ints
from domain.facts.metering import MeterRead
from domain.facts.registry import HYDRO
from domain.market_time import Span, day_at
from domain.messages import Message, joined, label
from domain.rulebooks import texts_not_held
from domain.rules.direct_purchase import ARTICLE
from domain.rules.dispatch import LEVEL, ORDERED_S, TARGET
from projections.settlement.buyers import Buyers
from projections.settlement.curves import Dispatch
from projections.settlement.customers import Customers
from projections.settlement.inputs import MARKET, Inputs, or_zero, rows_where
from projections.settlement.operating_day import OperatingDay
from projections.settlement.private_wires import AMENDED_ON, WireSale
from projections.settlement.schedule import PriceSchedule

_BEFORE_FIRST_ORDER = Message(
    "notice.before_first_order", "A unit metered energy before its first order on record, while its curve stands at 0"
)
_LAPSED_METER = Message(
    "notice.lapsed_meter", "Readings are left out, as the meter or its subject is outside its valid_from and valid_to"
)
_UNREAD_TEXTS = Message(
    "notice.unread_texts", "Settled under {rulebook}. These texts may also govern, and were not read ({texts})"
)
_PART_OF_MARKET = Message(
    "notice.part_of_market",
    "whole_market is not yes, so shares are among only the buyers that have meters here. A buyer's bulk_supply, and "
    "every charge shared among buyers, are too high if any plant or buyer is missing. If this is one party's own "
    "ledger, name that party in the parameter own_party",
)
_UNMETERED_BUYER = Message(
    "notice.unmetered_own_buyer", "The buyer has no main meter here, so its wholesale purchases are left out"
)
_LONE_BIDDER = Message(
    "notice.lone_bidder",
    "Prices were computed from one plant's bids, and are not the market's. Import the published smp and scheduled_mw",
)
_ALTERNATIVE = Message("notice.alternative", "Worked with {name} = {value}, which is not the default interpretation")
_FINER_VALUE = Message(
    "notice.finer_value",
    "The recorded {name} has more decimals than the {decimals} that the rules give it, and is used as it stands",
)
_IDLE_TAKES_PRICE = Message("notice.idle_takes_price", "takes_price changes nothing, as the plant is not hydro")
_UNCONTRACTED = Message(
    "notice.uncontracted",
    "A direct-purchase plant has no contract in force, which is a ground for recording a dppa_suspension",
)
_BARRED = Message("notice.barred", "A forward contract is settled as recorded, though {article} bars it, as {cause}")
_NO_MEMBER = Message("notice.no_member", "It is no member of the market, and is settled outside it")


def notice_doubts(
    day: OperatingDay, prices: PriceSchedule, buyers: Buyers, customers: Customers, wires: list[WireSale]
) -> None:
    inputs = day.inputs
    running = day.participation.unit_bidding & (day.metered.qmq > 0)
    inputs.notice(_BEFORE_FIRST_ORDER, inputs.roster.unit_ids, running & day.dispatch.before_first_order)
    inputs.notice_estimates("plant", inputs.roster.plant_ids, day.metered.estimated)
    inputs.notice_estimates("buyer", buyers.ids, buyers.q.estimated)
    inputs.notice_estimates("customer", customers.ids, customers.reading.estimated)
    _notice_lapsed_meters(inputs)
    _notice_unread_texts(inputs, direct_purchase=bool(wires or customers.ids))
    _notice_part_of_market(inputs)
    _notice_lone_bidder(day, prices)
    notice_alternatives(inputs, alternatives_used(inputs, day.dispatch))
    _notice_finer_values(day, prices)
    _notice_idle_takes_price(inputs)
    _notice_uncontracted(inputs, customers)
    _notice_membership(inputs, buyers, customers)


def alternatives_used(inputs: Inputs, dispatch: Dispatch) -> dict[str, str]:
    """The day's own, and that of an earlier day's order whose ramp runs on past midnight."""
    alternatives = dict(inputs.interpretations.alternatives)
    openings = dispatch.legs.openings
    still_ramping = openings[LEVEL] != openings[TARGET]
    for ordered_s in openings[ORDERED_S, still_ramping].tolist():
        then = inputs.roster.registry.interpretations(day_at(ordered_s))
        if ramp := then.alternatives.get("reading_ramp"):
            alternatives["reading_ramp"] = ramp
    return alternatives


def notice_alternatives(inputs: Inputs, alternatives: Mapping[str, str]) -> None:
    for name, value in alternatives.items():
        inputs.notice_day(_ALTERNATIVE.filled(name=name, value=value))


def _notice_part_of_market(inputs: Inputs) -> None:
    roster = inputs.roster
    if inputs.buyer_ids and not (roster.whole_market or roster.own_party):
        inputs.notice_day(_PART_OF_MARKET)
    if roster.own_party in roster.registry.with_role("buyer") and roster.own_party not in roster.buyer_ids:
        inputs.notice_day(_UNMETERED_BUYER, roster.own_party)


def _notice_lone_bidder(day: OperatingDay, prices: PriceSchedule) -> None:
    roster = day.inputs.roster
    computed = (prices.smp != ABSENT) & (prices.published["smp"] == ABSENT)
    if roster.bidding.sum() == 1 and computed.any():
        day.inputs.notice_day(_LONE_BIDDER)


def _notice_unread_texts(inputs: Inputs, direct_purchase: bool) -> None:
    unread = texts_not_held(inputs.rulebook, inputs.day.day)
    if direct_purchase and inputs.day.day >= AMENDED_ON:
        unread.append(label("Decree 243/2026, which amends direct purchase"))
    if unread:
        inputs.notice_day(_UNREAD_TEXTS.filled(rulebook=inputs.rulebook.name, texts=joined(unread, "; ")))


def _notice_lapsed_meters(inputs: Inputs) -> None:
    if not (lapsed := inputs.roster.lapsed_meters):
        return
    for sheet in inputs.facts.sheets(MeterRead, Span.of_day(inputs.day.day), lapsed):
        if any(sheet.exports) or any(sheet.imports):
            inputs.notice_day(_LAPSED_METER, sheet.subject)


def _notice_finer_values(day: OperatingDay, prices: PriceSchedule) -> None:
    """A recorded price or x1 is never rounded (C16 App. III Art. 3)."""
    inputs = day.inputs

    def notice(name: str, subjects: list[str], values: Ints, decimals: int) -> None:
        finer = or_zero(values) % (MICRO // 10**decimals) != 0
        inputs.notice(_FINER_VALUE.filled(name=name, decimals=decimals), subjects, finer & day.participation.priced)

    price_decimals = inputs.rulebook.published_price_decimals
    notice("smp", [*MARKET], prices.published["smp"][None], price_decimals)
    notice("can", [*MARKET], prices.published["can"][None], price_decimals)
    notice("price_cap", [*MARKET], np.array([[prices.cap]]), price_decimals)
    x1 = inputs.roster.values("x1", inputs.buyer_ids)
    notice("x1", inputs.buyer_ids, x1, inputs.interpretations.ratio_decimals)


def _notice_idle_takes_price(inputs: Inputs) -> None:
    roster = inputs.roster
    for row in rows_where(roster.bidding & ~roster.having("technology", *HYDRO)):
        found = roster.registry.parameters.find("takes_price", inputs.day.day, roster.plant_ids[row])
        if found and found.subject and found.value == "yes":
            inputs.notice_day(_IDLE_TAKES_PRICE, found.subject)


def _notice_uncontracted(inputs: Inputs, customers: Customers) -> None:
    """N57 Art. 27(1)(a). The suspension is for someone to decide and record."""
    roster = inputs.roster
    uncontracted = roster.having("participation", "dppa") & roster.worked
    uncontracted[customers.forwards.plant_of] = False
    suspended = inputs.events.on_plants(roster, "dppa_suspension")
    inputs.notice(_UNCONTRACTED, roster.plant_ids, uncontracted & ~suspended)


def _notice_membership(inputs: Inputs, buyers: Buyers, customers: Customers) -> None:
    roster = inputs.roster
    forwards = customers.forwards
    members = roster.registry.members
    for member in (*roster.plant_ids, *buyers.ids, *forwards.ids) if members.steps else ():
        if not members.includes(member, inputs.day.day):
            inputs.notice_day(_NO_MEMBER, member)
    for row in rows_where(forwards.live):
        for cause in roster.bars_on(forwards.contracts[row]):
            inputs.notice_day(_BARRED.filled(article=ARTICLE, cause=cause), forwards.contracts[row].contract)
