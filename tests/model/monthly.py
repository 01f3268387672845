"""The charges that exist only for a whole month."""

from collections import Counter, defaultdict

from tests.model.buyers import forecasts
from tests.model.exact import R, apportion, plus
from tests.model.quantities import planned_qc


class Month:
    def __init__(self, market, first_day):
        self.market, self.name = market, f"{first_day:%Y-%m}"
        self.metered, self.loads = Counter(), Counter()
        self.last_seen = {}  # a plant's last day on the register, and its entry then
        self.allocated = defaultdict(list)  # (period, planned Qc, prices)

    def add_period(self, period, plants, prices, buyers):
        self.loads.update({name: buyer.q for name, buyer in buyers.items()})
        for plant in plants:
            self.metered[plant.id] += plus(plant.qmq)
            self.last_seen[plant.id] = period.day, plant.row
            if (plant.row.contract, plant.row.participation) == ("allocated", "direct") and period.day.buyers:
                self.allocated[plant.id].append((period, planned_qc(period, plant), prices))

    def charge(self, charges):
        for name, (day, plant) in self.last_seen.items():
            other = self._other_charges(name, "other") + self._paid_starts(name)
            charges.add_for_plant(day, plant, "other", other, self.loads)
            ancillary = self._other_charges(name, "ancillary")
            charges.amounts[plant.owner, charges.single_buyer, name, "ancillary"] += ancillary
            if register := self.market.tables["monthly_registers"].get((name, self.name)):
                price = day.optional("contract_price", name) or 0
                difference = R((R(register.kwh) - self.metered[name]) * price)
                charges.add_for_plant(day, plant, "register_difference", difference, self.loads)
        for name, periods in self.allocated.items():
            for buyer, amount in self._allocated_differences(name, periods).items():
                charges.amounts[charges.single_buyer, buyer, name, "rc"] += amount

    def _other_charges(self, plant, line):
        rows = [row for row in self.market.rows("other_charges") if (row.plant, row.month) == (plant, self.name)]
        return sum(R(row.amount) for row in rows if self._line_of(row) == line)

    def _line_of(self, charge):
        return "ancillary" if self.market.corrected and charge.kind == "ancillary_service" else "other"

    def _paid_starts(self, plant):
        total, family = 0, {plant, *(unit.unit for unit in self.market.rows("units") if unit.plant == plant)}
        for event in self.market.events:
            if event.kind == "paid_start" and event.subject in family and f"{event.start:%Y-%m}" == self.name:
                day = self.market.day(event.start.date())
                total += R(day.parameter("start_cost", event.subject) if event.price is None else event.price)
        return total

    def _allocated_differences(self, plant, periods):
        weights = defaultdict(dict)
        for period, _, _ in periods:
            for buyer, kwh in forecasts(period).items():
                weights[buyer][period.start] = kwh
        totals = {buyer: sum(by_period.values()) for buyer, by_period in weights.items()}
        owed = Counter()
        for buyer, share in apportion(self._qc(plant, periods), totals).items():
            qc = apportion(share, weights[buyer])
            for period, _, prices in periods:
                if prices and period.start in qc:
                    owed[buyer] += R((period.day.parameter("contract_price", plant) - prices.fmp) * qc[period.start])
        return owed

    def _qc(self, plant, periods):
        rows = self.market.parameters["annual_plan_kwh", plant]
        dated = [row.valid_from for row in rows if f"{row.valid_from:%Y-%m}" == self.name]
        last_period, _, _ = periods[-1]
        if dated and not last_period.day.appendix_iii:
            return R(self.market.day(max(dated)).parameter("annual_plan_kwh", plant))
        return sum(qc for _, qc, _ in periods)
