"""What a wholesale buyer is asked, and one that also supplies direct-purchase customers."""

from collections.abc import Iterator
from dataclasses import replace

from api.tasks.checking.form import Ask, Cell, Follows, Part, Row, RowIfAnswered
from api.tasks.checking.plant import TECHNOLOGIES, Found
from api.tasks.checking.purchasers import SOURCES, TARIFF, own_meters, tariff_part
from api.tasks.checking.situation import Situation, id_and_name, number, parameter_row
from domain.facts.direct_purchase import TariffWindowSet
from domain.facts.registry import PlantRegistered
from domain.market_time import FIRST_DAY, LAST_DAY
from domain.messages import Term, label
from projections.facts.registry import Registry, Versions

_CONTRACTS = {
    "buyers": label("You contract with it directly"),
    "allocated": label("The single buyer allocates its contract to you"),
}
_WHOSE = {"buyer": label("What you buy wholesale"), "customer": label("What a direct-purchase customer consumes")}
_UNNAMED_OWNER = "PHATDIEN"


def buyer_parts(situation: Situation) -> Iterator[Part]:
    yield from _purchases(situation)
    yield from own_meters(situation)


def supplier_parts(situation: Situation) -> Iterator[Part]:
    yield from _purchases(situation)
    charges = [
        situation.parameter("dppa_service_charge", "", label("System service charge (đ/kWh)")),
        situation.parameter("dppa_balancing_charge", "", label("Balancing charge (đ/kWh)")),
    ]
    yield Part(label("What you charge your customers"), charges)
    tariffs = sorted({window.tariff for window in situation.register.records(TariffWindowSet)}) or [TARIFF]
    if tariffs == [TARIFF]:
        yield tariff_part(situation, TARIFF)
    for customer in situation.participants("customer").values():
        kpp = situation.parameter("kpp", customer.participant, label("Distribution loss factor Kpp"))
        yield Part(customer.name or customer.participant, [kpp])
    yield from (_meter(situation, meter, tariffs) for meter in situation.new_meters)
    if contracts := [each.name for each in situation.mentions.contracts if not each.id]:
        yield from (_contract(situation, contract) for contract in contracts)
        owner = situation.participant(_UNNAMED_OWNER, "generator", "Đơn vị phát điện")
        yield Part(label("The owners of your customers' plants"), [owner])


def is_supplier(registry: Registry, party: str) -> bool:
    return any(registry.parameters.text("supplier", LAST_DAY, each) == party for each in registry.with_role("customer"))


def _purchases(situation: Situation) -> Iterator[Part]:
    rows = [
        situation.parameter("x1", situation.party, label("Share bought at the market price, X1 (0.1 is 10%)")),
        situation.parameter("bulk_supply_price", situation.party, label("Bulk supply price (đ/kWh)")),
        situation.single_buyer(),
    ]
    yield Part(label("Your purchases"), rows)
    yield situation.invoicing()
    recorded = [each[-1] for each in Versions(situation.register.records(PlantRegistered)).by_id.values()]
    for plant in (each for each in recorded if each.contract in _CONTRACTS):
        price = situation.parameter("contract_price", plant.plant, label("Contract price (đ/kWh)"))
        yield Part(label("Plant {name}", name=plant.name or plant.plant), [price])
    yield from (_new_plant(situation, plant) for plant in _new_plants(situation))


def _new_plants(situation: Situation) -> list[Found]:
    """A table gives a plant's id, and a statement its name."""
    rows = (row for theirs in situation.statements for row in theirs.rows if row.table == "direct" and row.subject)
    written = dict.fromkeys(id_and_name(row.subject or "") for row in rows)
    stated = [Found(*each) for each in written if not any(map(situation.register.plants_named, each))]
    ids = [each.name for each in situation.mentions.plants if not each.id]
    return [Found(id_, next((each.name for each in stated if each.may_be(id_)), id_)) for id_ in ids] or stated


def _new_plant(situation: Situation, plant: Found) -> Part:
    key = f"plant|{plant.id}"
    owner = _owner_stated(situation, plant.id) or f"CT-{plant.id}"
    asked: dict[str, Cell] = {
        "name": Ask(f"{key}|name", label("Plant"), plant.name, hint=label("As your statement writes it.")),
        "technology": Ask(
            f"{key}|technology", label("Technology"), choices={each: Term(each) for each in TECHNOLOGIES}
        ),
        "contract": Ask(f"{key}|contract", label("Contract"), choices=_CONTRACTS),
    }
    rows = [
        Row("plants", {"plant": plant.id, "owner": owner, "participation": "direct", **asked}),
        situation.participant(owner, "generator", prompt=label("Its owner")),
        situation.parameter("contract_price", plant.id, label("Contract price (đ/kWh)")),
    ]
    return Part(label("Plant {name}", name=plant.id), rows)


def _owner_stated(situation: Situation, plant: str) -> str | None:
    """Only the owner sells at spot. An allocated plant's contract is passed on by the single buyer."""
    rows = (row for theirs in situation.statements for row in theirs.rows if row.table == "charges")
    return next((row.account[0] for row in rows if row.account[2] == plant and "spot" in row.columns), None)


def _meter(situation: Situation, meter: str, tariffs: list[str]) -> Part:
    key = f"meter|{meter}"
    whose = Ask(key, label("It measures"), choices=_WHOSE)
    only_if = label("Only for a customer's meter.")
    customer = Ask(f"{key}|customer", label("The customer's id"), needed=False, hint=only_if)
    name = Ask(f"{key}|name", label("The customer's name"), needed=False, hint=label("Only for a new customer."))
    tariff = Ask(f"{key}|tariff", label("Retail tariff"), tariffs[0], choices={each: each for each in tariffs})
    kpp = number(f"{key}|kpp", label("Distribution loss factor Kpp"), only_if, needed=False)
    measuring = {"meter": meter, "factor": "-1"}
    rows: list[Row] = [
        Row("meters", {**measuring, "role": Follows(whose, {"buyer": "main"}), "subject": situation.party}),
        Row("meters", {**measuring, "role": Follows(whose, {"customer": "main"}), "subject": customer}),
        RowIfAnswered("participants", {"participant": customer, "name": name, "role": "customer"}, when=name),
    ]
    values: dict[str, str | Ask] = {
        "supplier": situation.party,
        "kpp": kpp,
        "tariff": tariff if tariffs[1:] else tariffs[0],
    }
    for parameter, value in values.items():
        cells = {**parameter_row(parameter, "", FIRST_DAY, value).cells, "subject": customer}
        rows.append(RowIfAnswered("parameters", cells, when=name))
    return Part(label("Meter {name}", name=meter), rows, subject=meter)


def _contract(situation: Situation, contract: str) -> Part:
    """Its terms are the plant's and the customer's affair."""
    key = f"contract|{contract}"
    customer = Ask(f"{key}|customer", label("The customer's id"))
    plant = Ask(f"{key}|plant", label("The plant's id"))
    sources = {each: Term(each) for each in SOURCES}
    source = Ask(f"{key}|source", label("Technology"), choices=sources, needed=False)
    source = replace(source, hint=label("Only for a new plant."))
    since = Ask(f"{key}|valid_from", label("In force from"), str(situation.first_day), "date")
    sells = {"owner": _UNNAMED_OWNER, "participation": "dppa", "contract": "single_buyer"}
    rows = [
        Row("dppa_contracts", {"contract": contract, "customer": customer, "plant": plant, "valid_from": since}),
        RowIfAnswered("plants", {"plant": plant, "name": plant, "technology": source, **sells}, when=source),
    ]
    return Part(label("Contract {name}", name=contract), rows, subject=contract)
