"""What a generator may invoice while the month's statement is overdue (C45 Art. 107(3))."""

from collections import Counter
from collections.abc import Collection
from datetime import date
from fractions import Fraction

from domain.errors import IllegalMove, NotFound
from domain.exact import MICRO, apportion, positive, round_half_away
from domain.invoices import Account, Charges, InvoiceIssued, MonthIssued
from domain.market_time import ONE_DAY, Span
from domain.messages import Message, label
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.invoices import Issuing, draft_invoices, issued
from projections.settlement import missing
from projections.settlement.day import Engine
from projections.settlement.inputs import Inputs, complete_days
from projections.settlement.readings import MeterReadings
from projections.settlement.roster import MeterGroup, rows_of

FROM_DAY = 20

_STATEMENT_OUT = Message(
    "provisional.statement_out", "The statement for {month} is out, so there can be no provisional invoice."
)
_TOO_EARLY = Message("provisional.too_early", "A provisional invoice for {month} can be dated {day} at the earliest.")
_INVOICED = Message("provisional.invoiced", "No provisional invoice for a plant, because it has one already")
_UNSOLD = Message(
    "provisional.unsold", "No provisional invoice for a plant, because it sold no energy under a contract in {month}"
)
_UNPRICED = Message("provisional.unpriced", "No provisional invoice for a plant, because it has no contract_price")


def provisional_invoices(
    facts: Facts, issuing: Issuing, plants: Collection[str] = (), notices: Findings | None = None
) -> list[InvoiceIssued]:
    """For the plants named, or else for each that has a contract price and has not been invoiced."""
    month = issuing.month
    engine = Engine(facts)
    notices = Findings() if notices is None else notices
    if issued(facts, MonthIssued, month):
        raise IllegalMove(_STATEMENT_OUT.filled(month=month))
    if issuing.on < (first_day := (month.last + ONE_DAY).replace(day=FROM_DAY)):
        raise IllegalMove(_TOO_EARLY.filled(month=month, day=first_day))
    if unknown := sorted(set(plants) - engine.registry.plants.by_id.keys()):
        raise NotFound(Message("plant.unknown", "{plant!r} is not a registered plant.", plant=unknown[0]))
    chosen = set(plants) or _priced(engine.registry, month, notices)
    invoiced = {invoice.plant for invoice in issued(facts, InvoiceIssued, month)}
    waiting = sorted(chosen - invoiced)
    invoices = draft_invoices(facts, _charges(engine, month, waiting, notices), issuing, provisional=True)
    for plant in sorted(chosen - {invoice.plant for invoice in invoices}):
        notices.add(_INVOICED if plant in invoiced else _UNSOLD.filled(month=month), plant)
    return invoices


def _priced(registry: Registry, month: Span, notices: Findings) -> set[str]:
    """A price on any day will do. The other days are then missing facts, and not left off the invoice."""
    selling = [
        (plant.plant, day)
        for day in month
        for plant in registry.plants.on(day)
        if plant.contract and plant.participation != "dppa"
    ]
    priced = {plant for plant, day in selling if registry.parameters.find("contract_price", day, plant)}
    for plant in sorted({plant for plant, _ in selling} - priced):
        notices.add(_UNPRICED, plant)
    return priced


def _charges(engine: Engine, month: Span, plants: Collection[str], notices: Findings) -> Charges:
    """R(ΣQmq⁺ × contract_price). It needs readings, and no bid, order or market price."""
    gaps = Findings()
    worth: Counter[tuple[str, str, bool]] = Counter()
    bought: Counter[str] = Counter()

    def add_day(day: date) -> Findings:
        inputs = engine.inputs(day)
        _add_day(inputs, plants, worth, bought)
        return inputs.notices

    for day_notices in complete_days(month, add_day, gaps):
        notices.extend(day_notices)
    single_buyer = {engine.registry.single_buyer: 1} if engine.registry.single_buyer else {}
    charges: Charges = {}
    for (owner, plant, to_buyers), micros in worth.items():
        payers = dict(sorted(bought.items())) if to_buyers else single_buyer
        if not payers:
            gaps.add(label("a buyer to invoice"), plant)
        shares = apportion(round_half_away(Fraction(micros, MICRO)), [*payers.values()])
        for payer, share in zip(payers, shares, strict=True):
            lines = charges.setdefault(Account(owner, payer, plant), {"provisional": 0})
            lines["provisional"] += share
    gaps.refuse(label("invoice {month} provisionally", month=month))
    return charges


def _add_day(
    inputs: Inputs, plants: Collection[str], worth: Counter[tuple[str, str, bool]], bought: Counter[str]
) -> None:
    roster = inputs.roster
    readings = MeterReadings(inputs)
    wanted = roster.having("plant", *plants) & ~roster.having("contract", None) & roster.worked
    prices = inputs.parameter("contract_price", roster.plant_ids, wanted)
    metered = readings.of(roster.plant_meters, wanted)
    generated = positive(metered.kwh).sum(axis=1)
    inputs.notice_estimates("plant", roster.plant_ids, metered.estimated & wanted)
    for row, plant in enumerate(roster.plants):
        if wanted[row, 0]:
            to_buyers = plant.contract == "buyers" and inputs.rulebook.wholesale_buyers
            worth[plant.owner, plant.plant, to_buyers] += int(generated[row]) * int(prices[row, 0])
            if not roster.plant_meters.metered[row, 0]:
                inputs.lacks(missing.MAIN_METER, plant.plant)
    if (wanted & roster.having("contract", "buyers")).any():
        taken = readings.of(MeterGroup(roster, "main", rows_of(inputs.buyer_ids), len(inputs.buyer_ids)))
        member_kwh = taken.kwh * roster.are_members(inputs.buyer_ids)
        bought.update(dict(zip(inputs.buyer_ids, member_kwh.sum(axis=1).tolist(), strict=True)))
        inputs.notice_estimates("buyer", inputs.buyer_ids, taken.estimated)
    inputs.stop_at_gaps()
