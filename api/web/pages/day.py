"""One plant's day; or a buyer's, a customer's or a private wire's."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from fastapi import Response

from api.tasks.denials import Forbidden
from api.tasks.parties import party_names
from api.tasks.roles import EVERY_ROLE
from api.web.charts.plant_day import KINDS, dispatch_chart, energy_chart, outage_chart
from api.web.page import OnPage, Page, page_routes
from domain.errors import MissingFacts, NotFound
from domain.exact import ABSENT
from domain.facts.values import Day
from domain.invoices import Account
from domain.market_time import NEVER_S, ONE_DAY, Span, moment_at
from projections.differences.figures import MONEY
from projections.settlement.day import SettledDay
from projections.settlement.tables import SCALES, DayTable, day_tables

routes = page_routes()
# Each table's energy, and the line that it is drawn against.
_DRAWN = {
    "plant": (KINDS, "qc"),
    "buyer": (("q",), None),
    "customer": (("qkh",), "qm"),
    "wire": (("kwh",), None),
}


@routes.get("/day", EVERY_ROLE, long=True)
def one_day(page: OnPage, date: Day | None = None, month: str = "", subject: str = "") -> Response:
    """`subject` is written like `plant:ID`, since a plant and a buyer could share an id."""
    day, viewpoint = page.chosen_day(date, month), page.viewpoint
    frame = {"day": day, "neighbours": (day - ONE_DAY, day + ONE_DAY), "subject": subject, "unit_of": _unit_of}
    what, _, name = subject.partition(":")
    if subject and not viewpoint.follows(what, name, day):
        raise Forbidden(page.language("A participant sees only its own figures."))
    try:
        settled = viewpoint.whole_day(day)
    except MissingFacts as missing:
        return page.render("day", choices={}, table=None, missing=[] if viewpoint.party else missing.details, **frame)
    tables = {table.subject: viewpoint.table(table) for table in day_tables(settled).values()}
    choices = {kind: tables[kind].subjects for kind in _DRAWN if tables[kind].subjects}
    if not choices:
        return page.render("day", choices={}, table=None, missing=None, **frame)
    what, name = (what, name) if subject else _first(settled, choices)
    if name not in choices.get(what, ()):
        raise NotFound(page.language("{name} is not settled on that day.", name=name[:100] or what[:100]))
    shown = _shown(page, settled, _of(tables[what], name), tables["unit"])
    return page.render(
        "day", choices=choices, names=party_names(viewpoint), **(frame | {"subject": f"{what}:{name}"}), **shown
    )


def _first(settled: SettledDay, choices: dict[str, Any]) -> tuple[str, str]:
    """A plant that bids has the most to show."""
    roster = settled.inputs.roster
    bidding = (plant for plant, bids in zip(roster.plant_ids, roster.bidding[:, 0], strict=True) if bids)
    what = next(iter(choices))
    return what, next((name for name in bidding if what == "plant" and name in choices[what]), choices[what][0])


def _of(table: DayTable, name: str) -> DayTable:
    return table.only([subject == name for subject in table.subjects])


def _shown(page: Page, settled: SettledDay, table: DayTable, units: DayTable) -> dict[str, Any]:
    roster, name, (kinds, against) = settled.inputs.roster, table.subjects[0], _DRAWN[table.subject]
    plant = roster.plants[roster.plant_row[name]] if table.subject == "plant" else None
    own = [unit for unit in units.subjects if plant and roster.units[roster.unit_row[unit]].plant == name]
    drawn = [kind for kind in kinds if table.columns[kind].any()] or kinds[:1]
    is_own = page.viewpoint.holds(table.subject, name, table.day)  # a buyer follows its plants, but not their bids
    party = roster.registry.participants.get(name)
    return {
        "table": _grid(table),
        "plant": plant,
        "title": plant.name if plant else party.name if party else name,
        "rulebook": table.rulebook,
        "energy": {"chart": energy_chart(page, table, drawn, against), "kinds": drawn, "against": against},
        "units": [
            (unit, dispatch_chart(page, settled, roster.unit_row[unit]) if is_own else "", _grid(_of(units, unit)))
            for unit in own
        ],
        "outages": list(_outages(page, settled, own)) if is_own else [],
        "sides": _sides(page, settled, table.subject, name),
    }


class _Side(NamedTuple):
    is_purchases: bool
    rows: list[tuple[Account, str, int]]

    @property
    def total(self) -> int:
        return sum(amount for _, _, amount in self.rows)


def _sides(page: Page, settled: SettledDay, what: str, name: str) -> list[_Side]:
    """Every line that settling the day gives for the subject. Its purchases and its sales stand apart."""
    try:
        charges = page.viewpoint.charges(Span.of_day(settled.inputs.day.day))
    except MissingFacts:  # the periods can be shown before everyone who pays is registered
        return []
    rows = [(account, line, amount) for account, lines in charges.items() for line, amount in lines.items()]
    if what == "plant":
        sides = [_Side(False, [row for row in rows if row[0].plant == name])]
    elif what == "wire":
        sides = []  # its one line is the total of its periods
    else:
        purchases = _Side(True, [row for row in rows if row[0].buyer == name])
        sides = [purchases, _Side(False, [row for row in rows if row[0].seller == name])]
    return [side for side in sides if side.rows]


def _grid(table: DayTable) -> dict[str, Any]:
    """Without the columns that hold nothing all day."""
    cells = {name: values[0].tolist() for name, values in table.columns.items()}
    estimated, first = cells.pop("estimated", None), next(iter(cells))
    if cells.get("qc_planned", 0) == cells.get("qc"):
        del cells["qc_planned"]
    kept = {name: values for name, values in cells.items() if name == first or set(values) - {0, ABSENT}}
    return {
        "subject": table.subjects[0],
        "periods": len(cells[first]),
        "columns": [(name, values, SCALES.get(name, 1)) for name, values in kept.items()],
        "totals": {name: sum(values) for name, values in kept.items() if name not in SCALES and ABSENT not in values},
        "estimated": estimated,
    }


def _unit_of(column: str) -> str:
    if column in SCALES:
        return "MW" if column.endswith("_mw") else "đ/kWh"
    return "đ" if column in MONEY else "kWh"


def _outages(page: Page, settled: SettledDay, units: list[str]) -> Iterator[dict[str, Any]]:
    for outage in (outage for outage in settled.contracts.outages if outage.opening.unit in units):
        cut_from_s = next((cut.from_s for cut in settled.contracts.outage_cuts if cut.outage is outage), NEVER_S)
        chart = outage_chart(page, settled.inputs.day, outage, cut_from_s)
        yield {"outage": outage, "end": None if outage.running else moment_at(outage.end_s), "chart": chart}
