"""What each other interpretation of the law is worth."""

from collections.abc import Iterator
from datetime import date

from pydantic import BaseModel, Field

from api.layouts.interpretations import meaning
from api.layouts.view import Block, Table
from api.readers.importing import batch_of_tables
from api.tasks.caller import Caller, Viewpoint
from api.tasks.charges import Charge
from api.tasks.common_arguments import AnyParty, InSpan
from api.tasks.importing import Terms, record_batch
from api.tasks.parties import party_meant
from api.tasks.roles import EVERY_ROLE
from api.tasks.task import task
from domain.messages import Message, label
from ledger.settling.interpreting import worth_of_each
from projections.reconcile.results import Explanation

_ADOPTED = "The interpretation that explains a statement"


class Alternative(BaseModel):
    name: str = Field(description="The parameter.")
    value: str
    in_force: str = Field(description="The value that it would replace.")
    meaning: Message
    amount: int = Field(description="The change in the sum of the charges, in đồng before VAT.")
    moved: int = Field(description="The same with every line's change counted as positive.")
    changes: list[Charge]


@task(
    "readings",
    label("Other interpretations"),
    label("Say what each other interpretation of the law would be worth, in đồng. Nothing is recorded."),
    "audit",
    EVERY_ROLE,
    engines=True,
)
def readings(viewpoint: Viewpoint, span: InSpan, party: AnyParty = None) -> list[Alternative]:
    whose = viewpoint.whose(party and party_meant(viewpoint, party))
    with viewpoint.heavy_work():
        found = worth_of_each(viewpoint.context, span, viewpoint.position, whose, viewpoint.engine)
    alternatives = []
    for choice, in_force, changes in found:
        lines = Charge.all_of(changes)
        alternatives.append(
            Alternative(
                name=choice.name,
                value=choice.value,
                in_force=in_force,
                meaning=meaning(*choice),
                amount=sum(line.amount for line in lines),
                moved=sum(abs(line.amount) for line in lines),
                changes=lines,
            )
        )
    return sorted(alternatives, key=lambda each: -each.moved)


@readings.shows
def show_worth(alternatives: list[Alternative]) -> Iterator[Block]:
    columns = [
        label("Interpretation"),
        label("Parameter"),
        label("Change in the charges (đồng)"),
        label("Moved (đồng)"),
    ]
    yield Table(
        columns, [(each.meaning, f"{each.name} = {each.value}", each.amount, each.moved) for each in alternatives]
    )
    yield Message("interpretation.each_alone", "Each is tried alone. What is moved counts gains and losses alike.")


def adopt(caller: Caller, explanation: Explanation, valid_from: date) -> None:
    rows = [
        {"name": name, "subject": "", "valid_from": valid_from, "value": value}
        for name, value in explanation.parameters.items()
    ]
    record_batch(caller, batch_of_tables({"parameters": rows}, caller.context), Terms(_ADOPTED))
