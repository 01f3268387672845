"""Sums a span's periods into charges."""

from collections import Counter, defaultdict

from tests.model.exact import apportion, need
from tests.model.leaving import is_charged

MARKET_LINES = ("rsmp", "rbp", "rcon", "rdu", "rcan")
OTHER_LINES = ("rdt", "rspn", "rsyn", "rc", "rout")


class Pool:
    """A plant that sells to the wholesale buyers: what is shared among them only at the end of the span."""

    def __init__(self):
        self.amounts, self.bought = Counter(), Counter()


class Charges:
    def __init__(self, market):
        self.single_buyer = next(iter(market.with_role("single_buyer")), None)
        self.amounts = Counter()  # by (seller, buyer, plant, line)
        self.pools = defaultdict(Pool)  # by (owner, plant)
        self.loads = Counter()

    def add_period(self, period, plants, buyers, customers):
        for plant in plants:
            if sells_to_buyers(period.day, plant.row):
                self._add_sale_to_buyers(plant, buyers)
            else:
                for line in MARKET_LINES + OTHER_LINES:
                    self.add_for_plant(period.day, plant.row, line, getattr(plant, line))
        for name, buyer in buyers.items():
            self.loads[name] += buyer.q
            self.amounts[self.single_buyer, name, None, "spot"] += buyer.cm1
            self.amounts[self.single_buyer, name, None, "bulk_supply"] += buyer.bulk_supply
        for name, customer in customers.items():
            supplier = need(period.day.text("supplier", name), "supplier of", name)
            for line in ("cdn", "cdppa", "ccl", "cbl"):
                self.amounts[supplier, name, None, line] += getattr(customer, line)
            for plant, amount in customer.rc_of:
                self.amounts[plant.row.owner, name, plant.id, "rc"] += amount

    def add_for_plant(self, day, plant, line, amount, loads=None):
        """A monthly charge comes with the buyers' loads of its month."""
        if not is_charged(day, plant):
            return
        if sells_to_buyers(day, plant):
            for buyer, share in apportion(amount, loads).items():
                self.amounts[plant.owner, buyer, plant.plant, line] += share
        else:
            self.amounts[plant.owner, self.single_buyer, plant.plant, line] += amount

    def _add_sale_to_buyers(self, plant, buyers):
        pool = self.pools[plant.row.owner, plant.id]
        pool.amounts.update(uplift=sum(getattr(plant, line) for line in MARKET_LINES), rdt=plant.rdt, rout=plant.rout)
        for name, buyer in need(buyers or None, "buyers of", plant.id).items():
            pool.bought[name] += buyer.qm2_of[plant.id]
            pool.amounts.subtract(uplift=buyer.cm2_of[plant.id], rout=buyer.rout_of[plant.id])
            for line, amounts in (("spot", buyer.cm2_of), ("rc", buyer.rc_of), ("rout", buyer.rout_of)):
                self.amounts[plant.row.owner, name, plant.id, line] += amounts[plant.id]

    def rows(self):
        amounts = self.amounts.copy()
        for (owner, plant), pool in self.pools.items():
            for line, total in pool.amounts.items():
                weights = pool.bought if line == "uplift" and any(pool.bought.values()) else self.loads
                for buyer, share in apportion(total, weights).items():
                    amounts[owner, buyer, plant, line] += share
        columns = ("seller", "buyer", "plant", "line", "amount")
        return [dict(zip(columns, (*key, amount), strict=True)) for key, amount in amounts.items() if amount]


def sells_to_buyers(day, plant):
    return plant.contract == "buyers" and day.rules != 2012
