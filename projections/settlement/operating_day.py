"""How a trading day ran: what every price, quantity and payment is then worked from."""

from dataclasses import dataclass

from domain.exact import Mask
from domain.rules.offers import Offers
from projections.settlement import missing
from projections.settlement.curves import Dispatch
from projections.settlement.inputs import Inputs, rows_where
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

    def require_output(self, plants: Mask) -> None:
        """Notes what is lacking of the metered energy of other parties' plants, where a charge here rests on it."""
        roster = self.inputs.roster
        needed = plants & ~roster.worked
        for row in rows_where(needed & ~roster.plant_meters.metered):
            self.inputs.lacks(missing.MAIN_METER, roster.plant_ids[row])
        if needed.any():
            self.readings.of(roster.plant_meters, needed)
