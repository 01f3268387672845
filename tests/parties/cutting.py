"""Cuts one party's own files out of a whole market's: its own facts, and what the operator would publish to it."""

from collections import defaultdict
from fractions import Fraction

from domain.exact import ABSENT, MICRO
from projections.settlement.tables import day_tables
from tests.model.comparing import read_results
from tests.model.drawing.draft import write_table
from tests.model.exact import apportion

SHARED_LINES = ("uplift", "rdt", "rout", "register_difference", "other")
_OPERATORS_OWN = ("load_forecasts", "prices", "price_schedule", "capacity_schedule")


class WholeMarket:
    def __init__(self, ledger, folder, span):
        self.tables = read_results(folder)
        self.roles = {row["participant"]: row["role"] for row in self.tables["participants"]}
        self.days = []
        self.settlement = ledger.settle(span, on_day=self.days.append)
        self.published = defaultdict(list)
        self.rounding = defaultdict(int)  # by buyer and plant: 1 kWh's worth in each period
        for day in self.days:
            self._publish_day(day)
        self._publish_month()

    def parties(self):
        return sorted({party for account in self.settlement.charges for party in account[:2]})

    def is_shared(self, account):
        return self.roles[account.buyer] == "buyer" and bool(account.plant)

    def _publish_day(self, day):
        tables = day_tables(day)
        for row in tables["prices"].rows():
            if row["smp"] is not None:
                self.published["prices"].append({name: row[name] for name in row if name not in ("fmp", "cfmp")})
        for row in tables["unit_periods"].rows():
            key = {name: row[name] for name in ("unit", "date", "period")}
            for table, column in (("price_schedule", "scheduled_mw"), ("capacity_schedule", "capacity_mw")):
                if row[column] is not None:
                    self.published[table].append(key | {column: row[column]})
        for row in tables["contract_periods"].rows():
            key = {name: row[name] for name in ("contract", "date", "period")}
            self.published["allocations"].append(key | {"allocated_kwh": row["qm"], "matched_kwh": row["qc"]})
        for index, plant_row in enumerate(day.buyers.plant_rows):
            for column in range(day.inputs.day.periods):
                self._publish_purchases(day, index, plant_row, column)

    def _publish_purchases(self, day, index, plant_row, column):
        buyers = day.buyers
        plant = day.inputs.roster.plant_ids[plant_row]
        forecasts = {buyer: max(int(buyers.forecast_wh[row, column]), 0) for row, buyer in enumerate(buyers.ids)}
        qc = apportion(int(day.contracts.qc[plant_row, column]), forecasts)
        price = int(day.inputs.roster.values("contract_price", [plant])[0, 0])
        fmp = int(day.price_schedule.fmp[column])
        for row, buyer in enumerate(buyers.ids):
            cell = index, row, column
            key = {"buyer": buyer, "plant": plant, "date": day.inputs.day.day, "period": column + 1}
            kwh = {"qm2_kwh": buyers.qm2[cell], "qo_kwh": buyers.qo[cell] or None, "qc_kwh": qc[buyer]}
            self.published["buyer_quantities"].append(key | kwh)
            if ABSENT not in (price, fmp):
                self.rounding[buyer, plant] += Fraction(abs(price - fmp), MICRO) + 1

    def _publish_month(self):
        if not self.settlement.span.is_month:
            return
        for item in (item for item in self.settlement.items if item.periods):
            days = [day for day in self.settlement.days if item.plant in day.allocated]
            periods = [(day.day, number + 1) for day in days for number in range(len(day.priced))]
            for (day, period), (kwh, _) in zip(periods, item.periods, strict=True):
                key = {"buyer": item.buyer, "plant": item.plant, "date": day, "period": period}
                self.published["buyer_quantities"].append(key | {"qc_kwh": kwh})
        for owner, plant, buyer in {key for day in self.settlement.days for key in day.qm2}:
            lines = self.settlement.charges.get((owner, buyer, plant), {})
            key = {"buyer": buyer, "plant": plant, "month": self.settlement.span}
            self.published["buyer_charges"] += [
                key | {"line": line, "amount": lines.get(line, 0)} for line in SHARED_LINES
            ]

    def write_cut(self, party, folder):
        hidden = self._hidden_from(party)
        folder.mkdir()
        tables = {name: rows for name, rows in self.tables.items() if name not in _OPERATORS_OWN} | self.published
        for name, rows in tables.items():
            kept = [row for row in rows if self._is_kept(party, name, row, hidden)]
            if name == "parameters":
                kept.append({"name": "own_party", "valid_from": "2010-01-01", "value": party})
            if kept:
                write_table(folder / f"{name}.csv", kept)

    def _hidden_from(self, party):
        """The plants, units, meters and parties of whom it has no facts."""
        role = self.roles[party]
        plants = self.tables["plants"]
        own = {row["plant"] for row in plants if row["owner"] == party}
        if role == "single_buyer":
            shares = all(day.buyer_ids for day in self.settlement.days)
            own = {row["plant"] for row in plants if row["contract"] != "buyers" or not shares}
            own |= {name for name in self.roles if self.roles[name] == "buyer"}
        own |= {
            row["subject"] for row in self.tables["parameters"] if (row["name"], row["value"]) == ("supplier", party)
        }
        hidden = {*self.roles, *(row["plant"] for row in plants)} - own - {party}
        hidden |= {row["unit"] for row in self.tables["units"] if row["plant"] in hidden}
        return hidden | {row["meter"] for row in self.tables["meters"] if row["subject"] in hidden}

    def _is_kept(self, party, table, row, hidden):
        role = self.roles[party]
        if table == "participants":  # a plant's owner charges every buyer that it registers
            return role != "generator" or row["participant"] != "RETAIL"
        if table in ("buyer_quantities", "buyer_charges"):
            return role != "buyer" or row["buyer"] == party
        if table == "parameters":
            if row["name"] == "supplier":
                return role != "generator"
            is_contract_price = row["name"] == "contract_price"
            return row["name"] != "whole_market" and (is_contract_price or row["subject"] not in hidden)
        if table in ("plants", "dppa_contracts") or row.get("kind") == "dppa_suspension":
            return True
        return not any(row.get(column) in hidden for column in ("plant", "unit", "meter", "subject"))
