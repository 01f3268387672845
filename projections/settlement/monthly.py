"""The charges that exist only for a whole month (C45 Art. 40(2), 97-98, 104; N57 Art. 6, 16(5))."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from domain.exact import round_half_away
from domain.facts.agreed import ChargeAgreed
from domain.facts.metering import MonthlyRegisterRead
from domain.facts.operations import OperatingEventLogged, OtherChargeAgreed
from domain.messages import Message
from projections.settlement import missing
from projections.settlement.allocated import allocate_contracts
from projections.settlement.customer_months import surpluses, time_of_use_differences
from projections.settlement.month import Item, Month
from projections.settlement.operating_events import counted_events
from projections.settlement.published_charges import published_charges

__all__ = ["ANCILLARY_SERVICE", "Item", "monthly_items"]

ANCILLARY_SERVICE = "ancillary_service"  # the kind of an agreed charge that has the line `ancillary`

_AGREED = Message("working.agreed", "{kind}, as agreed")
_START_PRICE = Message("working.start_price", "a paid start's price")
_START_COST = Message("working.start_cost", "a paid start, at start_cost")
_REGISTER = Message("working.register", "R((register {read} − ΣQmq⁺ {metered}) × contract_price {price})")
_LIKE_ANCILLARY = Message(
    "notice.like_ancillary", "Charge {charge} is on the line other, as its kind is not exactly ancillary_service"
)


def monthly_items(month: Month) -> list[Item]:
    items = [
        *_agreed_charges(month),  # Art. 95, 97-98
        *_charges_between_parties(month),  # Art. 95, 105, 109(4)
        *_paid_starts(month),  # Art. 97-98
        *_register_differences(month),  # Art. 104
        *allocate_contracts(month),  # Art. 40(2)
        *published_charges(month),  # Art. 103(2)
        *time_of_use_differences(month),  # Decree 57, Art. 16(5)
        *surpluses(month),  # Decree 57, Art. 6
    ]
    own = (item for item in items if (month.is_own(item.seller, item.buyer) if item.buyer else month.works(item.plant)))
    return [item._replace(month=month.span) for item in own]


def _agreed_charges(month: Month) -> Iterator[Item]:
    """Ancillary services are the single buyer's, and never shared (C45 Art. 95, 98(1); C16 Art. 97, 101(1))."""
    for charge in month.facts.records(OtherChargeAgreed, month.span):
        working = _AGREED.filled(kind=charge.kind)
        item = Item(month.owner(charge.plant), "", charge.plant, "other", charge.amount, working, (charge,))
        if not month.rulebook.ancillary_has_own_line:
            yield item
        elif charge.kind != ANCILLARY_SERVICE:
            _notice_if_like_ancillary(month, charge)
            yield item
        elif month.registry.single_buyer:
            yield item._replace(buyer=month.registry.single_buyer, line="ancillary")
        elif month.works(charge.plant):
            month.gaps.add(missing.SINGLE_BUYER)


def _charges_between_parties(month: Month) -> Iterator[Item]:
    for charge in month.facts.records(ChargeAgreed, month.span):
        working = _AGREED.filled(kind=charge.kind)
        yield Item(charge.seller, charge.buyer, charge.plant, charge.line, charge.amount, working, (charge,))


def _notice_if_like_ancillary(month: Month, charge: OtherChargeAgreed) -> None:
    if any(word in charge.kind.casefold() for word in ("ancillary", "phụ trợ", "phu tro")):
        month.notices.add(_LIKE_ANCILLARY.filled(charge=charge.charge), charge.plant)


def _paid_starts(month: Month) -> Iterator[Item]:
    for start in counted_events(month.facts, month.span):
        day = start.start.date()
        if start.kind != "paid_start" or day not in month.span:
            continue
        plant, unit = _started(month, start)
        owner = month.owner(plant)
        cost = month.registry.parameters.find("start_cost", day, unit)
        if start.price is not None:
            yield Item(owner, "", plant, "other", round_half_away(start.price), _START_PRICE, (start,))
        elif cost:
            yield Item(owner, "", plant, "other", round_half_away(Decimal(cost.value)), _START_COST, (start, cost))
        elif month.works(plant):
            month.gaps.add(missing.start_cost(start.event), start.subject, day)


def _started(month: Month, start: OperatingEventLogged) -> tuple[str, str]:
    """The plant and the unit. The unit is empty where the event is on a plant that has several."""
    units = month.registry.units
    day = start.start.date()
    if start.subject in units.by_id:
        return units.nearest(start.subject, day).plant, start.subject
    own_units = [unit.unit for unit in units.on(day) if unit.plant == start.subject]
    return start.subject, own_units[0] if len(own_units) == 1 else ""


def _register_differences(month: Month) -> Iterator[Item]:
    """What the monthly register shows beyond the periods is paid at the contract price."""
    for register in month.facts.records(MonthlyRegisterRead, month.span):
        plant = register.plant
        read = round_half_away(register.kwh)
        metered = sum(day.generated[plant] for day in month.days)
        if price := month.parameter("contract_price", plant):
            yield Item(
                seller=month.owner(plant),
                buyer="",
                plant=plant,
                line="register_difference",
                amount=round_half_away((read - metered) * Fraction(price.value)),
                working=_REGISTER.filled(read=read, metered=metered, price=Decimal(price.value)),
                facts=(register, price),
                kwh=read - metered,
            )
        elif read != metered and month.works(plant) and plant not in month.days[-1].uncharged:
            month.gaps.add(missing.parameter("contract_price"), plant, month.span.last)
