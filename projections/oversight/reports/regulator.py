"""Reports to the regulator, under the headings of C16 App. VI Forms 01 to 04."""

from collections import Counter
from collections.abc import Iterator

from domain.errors import Refusal
from domain.messages import Message, Term, label
from projections.oversight import indicator_tables
from projections.oversight.reports import market
from projections.oversight.reports.asked import Asked
from projections.oversight.reports.members import members
from projections.oversight.sections import Cell, Section, numbered
from projections.oversight.surveillance import NO_PROOF, survey
from projections.settlement.span import LINES, total

_DIFFICULTIES = label("Difficulties and proposals")
_COMPLIANCE = label("Assessment of compliance with the market's rules")


def monitoring(asked: Asked) -> Iterator[Section]:
    days = asked.days
    found = survey(asked.facts, asked.spans)
    estimated: list[list[Cell]] = [[day.day, day.estimated] for day in days if day.estimated]
    yield from asked.left_out()
    yield from numbered(
        {
            label("The plants that take part in the market"): [
                *members(asked),
                _membership_steps(asked),
                market.energy(days),
            ],
            label("Planning, scheduling and real-time dispatch"): [
                market.unpriced(days),
                indicator_tables.units(found),
                Section(label("Assessment")),
            ],
            label("Market prices"): [
                market.price_statistics(days),
                indicator_tables.summary(found, NO_PROOF),
                indicator_tables.sellers(found),
                indicator_tables.marked(period for period in found.periods if period.is_marked),
            ],
            label("Settlement and the confirmation of statements"): [
                market.payments(days),
                Section(label("Assessment")),
            ],
            label("Plants' revenue and wholesale buyers' costs"): [_revenue(asked), _costs(asked)],
            label("Meter data, information systems and publication"): [
                Section(label("Plants' periods that rest on an estimate"), [market.DAY, label("Periods")], estimated),
                Section(label("Assessment")),
            ],
            _DIFFICULTIES: [],
        }
    )


def _membership_steps(asked: Asked) -> Section:
    steps = (step for own in asked.registry.members.steps.values() for step in own if step.on in asked.span)
    rows: list[list[Cell]] = [[step.member, Term(step.step), step.on, step.effective] for step in steps]
    return Section(label("Steps of membership"), [label("Member"), label("Step"), label("Date"), label("From")], rows)


def _revenue(asked: Asked) -> Section:
    sums = total(day.plants for day in asked.days)
    rows: list[list[Cell]] = [
        [plant, sums[plant, "qmq"], sum(sums[plant, line] for line in market.PAYMENTS)]
        for plant in sorted({plant for plant, _ in sums})
    ]
    return Section(label("Plants"), [label("Plant"), "Qmq (kWh)", label("Payments other than Rc (đồng)")], rows)


def _costs(asked: Asked) -> Section:
    sums = total(day.parties for day in asked.days)
    buyers = sorted(party for party, figure in sums if figure == "q")
    rows: list[list[Cell]] = [[buyer, *(sums[buyer, name] for name in ("q", "qm", "cm"))] for buyer in buyers]
    return Section(label("Buyers"), [label("Buyer"), "Q (kWh)", "Qm1 + Qm2 (kWh)", "Cm1 + Cm2 (đồng)"], rows)


def participation(asked: Asked) -> Iterator[Section]:
    member = asked.registry.participants.get(asked.view.party)
    if member is None or member.role not in ("generator", "buyer", "single_buyer"):
        wrong = Message("report.not_a_member", "This report is a generator's or a buyer's, and {party} is neither.")
        raise Refusal(wrong.filled(party=asked.party))
    results = [_energy_by_month(asked, member.role), _charges_by_month(asked)]
    yield from asked.left_out()
    if member.role == "generator":
        yield from numbered({_COMPLIANCE: [], label("Energy and revenue"): results, _DIFFICULTIES: []})
        return
    yield from numbered(
        {
            _COMPLIANCE: [],
            label("Supplying and confirming meter data"): [],
            label("Load forecasting"): [],
            label("Settlement and the confirmation of statements"): [],
            label("The cost of buying on the market"): results,
            _DIFFICULTIES: [],
        }
    )


def _energy_by_month(asked: Asked, role: str) -> Section:
    """A generator's Qmq⁺, a buyer's Q, or the Qmq⁺ of the plants that the single buyer pays."""
    rows: list[list[Cell]] = []
    for settlement, days in asked.parts:
        if role == "buyer":
            kwh = sum(day.parties[asked.party, "q"] for day in days)
        else:
            paid = {account.plant for account in settlement.charges if account.buyer == asked.party}
            kwh = sum(
                amount
                for day in days
                for (plant, figure), amount in day.plants.items()
                if figure == "qmq" and (plant in paid or asked.view.holds("plant", plant, day.day))
            )
        rows.append([settlement.span, kwh])
    return Section(label("Energy (kWh)"), [label("Month"), label("Energy (kWh)")], rows)


def _charges_by_month(asked: Asked) -> Section:
    rows: list[list[Cell]] = []
    for settlement, _ in asked.parts:
        sold: Counter[str] = Counter()
        bought: Counter[str] = Counter()
        for account, lines in asked.view.charges(settlement.charges).items():
            (sold if account.seller == asked.party else bought).update(lines)
        rows += ([settlement.span, line, sold[line], bought[line]] for line in LINES if sold[line] or bought[line])
    columns = [label("Month"), label("Line"), label("Sales"), label("Purchases")]
    return Section(label("Charges before VAT (đồng)"), columns, rows)
