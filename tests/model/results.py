"""What is worked out for a unit and for a plant in one period. Every figure starts at zero."""

from fractions import Fraction

from tests.model.market import THERMAL


class UnitPeriod:
    qmq = qmq_dc = terminal = qdd = area = qdu = qbp = qcon = qsmp = qdt = scheduled_mw = 0
    bid = pcon = None

    def __init__(self, row, corners):
        self.row, self.id, self.corners = row, row.unit, corners
        self.above_cap = []  # (Qj, Pj)

    @property
    def net(self):
        return self.qmq - max(self.qdu, 0)


class PlantPeriod:
    qmq = qc = qc_planned = qout = qdu = qbp = qcon = qsmp = 0
    rsmp = rbp = rcon = rdu = rcan = rdt = rspn = rsyn = rc = rout = 0
    out = False

    def __init__(self, day, row, units):
        self.row, self.id, self.units = row, row.plant, units
        self.k = row.k or Fraction(1)
        self.thermal = row.technology in THERMAL
        self.small_hydro = row.technology == "small_reservoir_hydro"
        self.bids = day.bids(row)

    @property
    def highest_pj(self):
        return max(price for unit in self.units for _, price in unit.above_cap)
