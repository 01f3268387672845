"""How a trading day ran: what every price, quantity and payment is then worked from."""

from dataclasses import dataclass

from domain.rules.offers import Offers
from projections.settlement.curves import Dispatch
from projections.settlement.inputs import Inputs
from projections.settlement.metered import Metered
from projections.settlement.participation import Participation
from projections.settlement.readings import MeterReadings


@dataclass(frozen=True)
class OperatingDay:
    inputs: Inputs
    participation: Participation
    offers: Offers
    dispatch: Dispatch
    readings: MeterReadings
    metered: Metered
