"""What a plant that sells under forward contracts is asked, beside what any plant is."""

from collections.abc import Iterator
from dataclasses import replace

from api.tasks.checking.form import Ask, Cell, Part, Row, RowIfAnswered
from api.tasks.checking.plant import Found, plant_parts
from api.tasks.checking.situation import Situation, id_and_name, number
from api.tasks.own_ledger.earnings import VOLUMES
from domain.facts.direct_purchase import ForwardContractSigned
from domain.market_time import LAST_DAY
from domain.messages import Text, label
from projections.facts.registry import Registry

_FIRST_CONTRACTS = 3  # that the first form has room for


def sells_directly(registry: Registry, party: str) -> bool:
    return any(plant.owner == party and plant.participation == "dppa" for plant in registry.plants.on(LAST_DAY))


def direct_purchase_plant_parts(situation: Situation) -> Iterator[Part]:
    scheduled = _contracts_taken_for_plants(situation)
    plants = [each for each in situation.mentions.plants if each.name not in scheduled]
    parts = list(plant_parts(replace(situation, mentions=replace(situation.mentions, plants=plants)), "dppa"))
    yield from parts
    yield situation.invoicing()
    own = {part.subject: part.title for part in parts if any(row.table == "plants" for row in part.rows)}
    mentioned = {*scheduled, *(each.name for each in situation.mentions.contracts)}
    named = sorted(mentioned - situation.register.ids(["contract"]))
    for contract in named:
        rows = _contract_rows(situation, contract, contract, own)
        yield Part(label("Contract {name}", name=contract), rows, subject=contract)
    # No file names a contract that is paid as produced.
    is_first = not situation.register.records(ForwardContractSigned)
    for spare in range(max(_FIRST_CONTRACTS - len(named), 1) if is_first else 1):
        contract_id = Ask(f"contract|+{spare}|id", label("The contract's id"), needed=False)
        yield Part(
            label("A further contract, if there is one"), _contract_rows(situation, f"+{spare}", contract_id, own)
        )


def _contracts_taken_for_plants(situation: Situation) -> list[str]:
    """A table of Qc names a contract as it would a plant, and such a plant has no Qc of its own."""
    register = situation.register
    plants = {meter.subject for meter in situation.meters}
    plants |= {contract.plant for contract in register.records(ForwardContractSigned)}
    headed = [
        Found(*id_and_name(each.plant)) for theirs in situation.statements for each in theirs.headings if each.plant
    ]
    unknown = (each.name for each in situation.mentions.plants if not each.id and each.name not in plants)
    return [name for name in unknown if not any(plant.may_be(name) for plant in headed)]


def _contract_rows(situation: Situation, key: str, contract: str | Ask, plants: dict[str, Text]) -> list[Row]:
    needed = isinstance(contract, str)
    key = f"contract|{key}"
    customer = Ask(f"{key}|customer", label("The customer's id"), needed=needed)
    name = Ask(f"{key}|name", label("The customer's name"), needed=False, hint=label("Only for a new customer."))
    plant = Ask(f"{key}|plant", label("Plant"), choices=plants, needed=needed)
    cells: dict[str, Cell] = {
        "contract": contract,
        "plant": plant if len(plants) > 1 else min(plants),
        "customer": customer,
        "share": number(f"{key}|share", label("Its share of your output (0.4 is 40%)"), needed=False),
        "strike_price": number(f"{key}|strike_price", label("Strike price (đ/kWh)"), needed=needed),
        "volume": Ask(f"{key}|volume", label("The contract's quantity"), choices=VOLUMES, needed=needed),
        "valid_from": Ask(f"{key}|valid_from", label("In force from"), str(situation.first_day), "date", needed=needed),
    }
    buyer: dict[str, Cell] = {"participant": customer, "name": name, "role": "customer"}
    return [RowIfAnswered("participants", buyer, is_new=needed, when=name), Row("dppa_contracts", cells, is_new=needed)]
