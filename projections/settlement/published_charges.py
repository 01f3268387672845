"""The buyers' shares of a plant's monthly lines, as the operator publishes them (C45 Art. 93, 103(2))."""

from collections.abc import Iterator

from domain.facts.published import BuyerChargePublished
from domain.messages import Message
from projections.settlement import missing
from projections.settlement.month import Item, Month

_AS_PUBLISHED = Message("working.published", "as published")
_NOT_A_PURCHASE = Message(
    "notice.idle_buyer_charge",
    "The published {line} for {plant} is not used, as the buyer has no contract with it then",
)


def published_charges(month: Month) -> Iterator[Item]:
    purchases = {(plant, buyer): owner for day in month.days for owner, plant, buyer in day.qm2}
    charges = month.facts.records(BuyerChargePublished, month.span)
    for charge in charges:
        if owner := purchases.get((charge.plant, charge.buyer)):
            yield Item(
                seller=owner,
                buyer=charge.buyer,
                plant=charge.plant,
                line=charge.line,
                amount=charge.amount,
                working=_AS_PUBLISHED,
                facts=(charge,),
                published=True,
            )
        elif month.is_own(month.owner(charge.plant), charge.buyer):
            month.notices.add(_NOT_A_PURCHASE.filled(line=charge.line, plant=charge.plant), charge.buyer)

    # The other lines are often nothing, but an uplift that is left out was surely forgotten.
    uplifts = {(charge.plant, charge.buyer) for charge in charges if charge.line == "uplift"}
    for (plant, buyer), owner in purchases.items():
        if month.own_party in (owner, buyer) and (plant, buyer) not in uplifts:
            month.gaps.add(missing.uplift(plant, month.span), buyer)
