"""What a direct-purchase customer is asked."""

from collections.abc import Iterator
from dataclasses import replace

from api.tasks.checking.form import Ask, Cell, Follows, Part, Row
from api.tasks.checking.situation import Measures, Situation, number, parameter_row
from domain.facts.direct_purchase import ForwardContractSigned, TariffWindowSet
from domain.market_time import FIRST_DAY
from domain.messages import Term, label, terms

TARIFF = "BIEUGIA"
SOURCES = terms("solar", "wind", "biomass")
_VOLUMES = {
    "matched": label("What you consume of your share"),
    "produced": label("Your share of what the plant produces"),
    "scheduled": label("Agreed for each period"),
}
_BANDS = {
    "normal": label("Normal hours (đ/kWh)"),
    "off_peak": label("Off-peak hours (đ/kWh)"),
    "peak": label("Peak hours (đ/kWh)"),
}
_HOURS = {
    "two_peaks": label("Peak 09:30-11:30 and 17:00-20:00; off-peak 22:00-04:00"),
    "evening_peak": label("Peak 17:30-22:30; off-peak 00:00-06:00"),
}
_WINDOWS = (
    ("two_peaks", "all", "22:00", "04:00", "off_peak"),
    ("two_peaks", "mon-sat", "04:00", "09:30", "normal"),
    ("two_peaks", "mon-sat", "09:30", "11:30", "peak"),
    ("two_peaks", "mon-sat", "11:30", "17:00", "normal"),
    ("two_peaks", "mon-sat", "17:00", "20:00", "peak"),
    ("two_peaks", "mon-sat", "20:00", "22:00", "normal"),
    ("two_peaks", "sun", "04:00", "22:00", "normal"),
    ("evening_peak", "all", "00:00", "06:00", "off_peak"),
    ("evening_peak", "mon-sat", "06:00", "17:30", "normal"),
    ("evening_peak", "mon-sat", "17:30", "22:30", "peak"),
    ("evening_peak", "mon-sat", "22:30", "24:00", "normal"),
    ("evening_peak", "sun", "06:00", "24:00", "normal"),
)


def customer_parts(situation: Situation) -> Iterator[Part]:
    party = situation.party
    contracts = [each for each in situation.register.records(ForwardContractSigned) if each.customer == party]
    yield _supply(situation)
    yield _tariff(situation)
    yield from map(_signed, contracts) if contracts else [_first_contract(situation)]
    plants = [each.plant for each in contracts] or [_new_plant(situation)]
    outputs = (Measures(label("What {name} delivers (main meter)", name=plant), plant) for plant in plants)
    yield from own_meters(situation, *outputs)


def own_meters(situation: Situation, *others: Measures) -> list[Part]:
    """A load file names no meter, so the first one gets a meter made for it."""
    has_own = any(meter.subject == situation.party for meter in situation.meters)
    is_unnamed = any(question.option == "subject" for question in situation.mentions.questions)
    new = [*situation.new_meters, *(["CONGTO"] if is_unnamed and not has_own else [])]
    return situation.meter_parts(new, [Measures(label("What you consume"), situation.party, factor="-1"), *others])


def _supply(situation: Situation) -> Part:
    party = situation.party
    recorded = situation.parameters.text("supplier", situation.first_day, party)
    suppliers = situation.participants("buyer", "single_buyer")
    supplier = recorded or next(iter(suppliers), "DIENLUC")
    role = suppliers[supplier].role if supplier in suppliers else "buyer"
    rows = [
        situation.participant(supplier, role, prompt=label("The power corporation that bills you")),
        *([] if recorded else [parameter_row("supplier", party, FIRST_DAY, supplier)]),
        situation.parameter("kpp", party, label("Distribution loss factor Kpp")),
        situation.parameter("dppa_service_charge", party, label("System service charge (đ/kWh)")),
        situation.parameter("dppa_balancing_charge", party, label("Balancing charge (đ/kWh)")),
    ]
    return Part(label("Your supply"), rows)


def _tariff(situation: Situation) -> Part:
    tariff = situation.parameters.text("tariff", situation.first_day, situation.party)
    part = tariff_part(situation, tariff or TARIFF)
    return (
        part
        if tariff
        else replace(part, rows=[parameter_row("tariff", situation.party, FIRST_DAY, TARIFF), *part.rows])
    )


def tariff_part(situation: Situation, tariff: str) -> Part:
    """Once there is one, a new tariff is offered from the files' month."""
    windows = [each for each in situation.register.records(TariffWindowSet) if each.tariff == tariff]
    windows = [each for each in windows if each.valid_from <= situation.first_day]
    is_new = not windows
    hours = Ask("tariff|hours", label("Hours"), choices=_HOURS, needed=is_new)
    prices = {band: number(f"tariff|{band}", prompt, needed=is_new) for band, prompt in _BANDS.items()}
    rows = []
    for choice, days, start, end, band in _WINDOWS:
        cells: dict[str, Cell] = {"tariff": Follows(hours, {choice: tariff})}
        cells |= {"valid_from": str(situation.first_day), "days": days, "start": start, "end": end}
        rows.append(Row("retail_tariffs", {**cells, "band": band, "price": prices[band]}, is_new))
    return Part(label("Retail tariff from {day}", day=situation.first_day), rows)


def _terms(contract: str) -> dict[str, Cell]:
    key = f"contract|{contract}"
    return {
        "share": number(f"{key}|share", label("Your share of its output (0.4 is 40%)"), needed=False),
        "strike_price": number(f"{key}|strike_price", label("Strike price (đ/kWh)"), needed=False),
        "volume": Ask(f"{key}|volume", label("The contract's quantity"), choices=_VOLUMES, needed=False),
    }


def _signed(contract: ForwardContractSigned) -> Part:
    title = label("Contract {name}", name=contract.contract)
    return Part(title, [Row.amending(contract, _terms(contract.contract))], subject=contract.contract)


def _new_plant(situation: Situation) -> str:
    return min(situation.register.ids(["plant"]), default="NHAMAY")


def _first_contract(situation: Situation) -> Part:
    plant = _new_plant(situation)
    rows = []
    if plant not in situation.register.ids(["plant"]):
        owner = next(iter(situation.participants("generator")), "PHATDIEN")
        cells: dict[str, Cell] = {
            "plant": plant,
            "name": Ask("contract|plant", label("The plant that you buy from")),
            "technology": Ask("contract|source", label("Technology"), choices={each: Term(each) for each in SOURCES}),
        }
        rows.append(Row("plants", {**cells, "owner": owner, "participation": "dppa", "contract": "single_buyer"}))
        rows.append(situation.participant(owner, "generator", prompt=label("Its owner")))
    signed = Ask("contract|valid_from", label("In force from"), str(situation.first_day), "date")
    named = (each.name for each in (*situation.mentions.contracts, *situation.mentions.plants) if not each.id)
    contract = next(named, "HOPDONG")  # a table of Qc may name a contract as it would a plant
    sides = {"contract": contract, "plant": plant, "customer": situation.party}
    rows.append(Row("dppa_contracts", {**sides, "valid_from": signed, **_terms(contract)}))
    return Part(label("Your forward contract"), rows, subject=contract)
