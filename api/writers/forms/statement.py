"""Puts a statement together: a plant's, or a participant's with each of its plants' annexed."""

from dataclasses import replace

from api.layouts.forms import heads
from api.layouts.forms.editions import forms_under
from api.writers.documents.model import Document, Fact, Lang, Table
from api.writers.forms import phrases
from api.writers.forms.accounts import account_tables, customer_summaries, invoice_tables, line_summary
from api.writers.forms.plant import PlantTables
from api.writers.forms.plant_summary import owner_summary, plant_summary
from api.writers.forms.publication import publication_facts, publication_notices, signature_facts
from api.writers.forms.purchases import buyer_tables, customer_tables, single_buyer_tables
from api.writers.forms.series import Series
from api.writers.forms.supplements import direct_purchases, monthly_items, plant_supplements
from domain.messages import Message, Text, joined, label
from projections.statements.figures import Topic
from projections.statements.interpreted import alternatives_in
from projections.statements.statement import Statement
from projections.statements.summaries import plant_items

_DAILY = label("DAILY SETTLEMENT STATEMENT")
_MONTHLY = label("MONTHLY SETTLEMENT STATEMENT")
_OTHER_SPAN = label("SETTLEMENT STATEMENT")
_BILL = label("ELECTRICITY BILL")
_N57 = label("Direct power purchase under Decree 57/2025")
_CONFIRMED_BY = label("CONFIRMED BY")
_SUPPLIER = label("PREPARED BY")
_UNCHARGED = Message(
    "statement.uncharged", "{plant} has no contract or no contract price, so its energy is shown and not charged."
)


def statement_document(statement: Statement, lang: Lang = "vi") -> Document:
    if statement.party != statement.participant and statement.topics("plant"):
        document = _of_plant(statement, statement.party, "")
    elif statement.party != statement.participant and statement.topics("forward"):
        document = _of_contract(statement)
    else:
        document = _of_participant(statement)
    tables = [*document.tables, *account_tables(statement), *invoice_tables(statement)]
    return replace(document, lang=lang, tables=tables, notices=statement_notices(statement))


def statement_notices(statement: Statement) -> list[Message]:
    plants = {topic.plant for topic in statement.topics("plant")}
    plants -= {topic.plant for topic in statement.topics("wire")}  # these are paid under the wire's own terms
    uncharged = sorted({plant for day in statement.settlement.days for plant in day.uncharged & plants})
    return [
        *publication_notices(statement.publication),
        *(_UNCHARGED.filled(plant=plant) for plant in uncharged),
        *statement.notices.messages(),
    ]


def _of_participant(statement: Statement) -> Document:
    series = Series(statement.span)
    plants = [topic.plant for topic in statement.topics("plant")]
    known = statement.registry.participants.get(statement.party)
    role = known.role if known else "generator"
    only_sells = plants and role == "generator" and all(account.plant in plants for account in statement.charges)
    others = [item for item in statement.items if item.plant not in plants or item.line == "rc"]
    summaries = list(customer_summaries(statement)) if role == "customer" and not plants else []
    tables = [
        *(summaries or [owner_summary(statement, plants) if only_sells else line_summary(statement)]),
        *buyer_tables(statement, series),
        *single_buyer_tables(statement, series),
        *customer_tables(statement, series),
        *(direct_purchases(statement, series) if role == "customer" else ()),
        *monthly_items([item for item in others if item.seller != statement.party], series),
        *monthly_items([item for item in others if item.seller == statement.party], series),
    ]
    who = heads.PARTICIPANTS[role], phrases.party_name(statement.registry, statement.party)
    cover = _framed(statement, [who, phrases.span_fact(statement.span)], tables)
    cover = replace(cover, annexes=[_of_plant(statement, plant, plant) for plant in plants])
    if role == "buyer":
        return replace(cover, heading=heads.FOR_BUYERS_DAILY if series.by_period else heads.FOR_BUYERS_MONTHLY)
    if role == "customer":
        return replace(
            cover, title=_BILL, subtitle=_N57, signatures=[phrases.signature(_SUPPLIER), *cover.signatures[1:]]
        )
    return cover


def _of_plant(statement: Statement, plant: str, sheet: str) -> Document:
    series = Series(statement.span, sheet)
    tables = [
        *plant_summary(statement, plant),
        *PlantTables(statement, plant, series).official(),
        *plant_supplements(statement, plant, series),
        *direct_purchases(statement, series, plant),
        *monthly_items(plant_items(statement, plant), series),
    ]
    facts = _plant_facts(statement, Topic("plant", plant, plant))
    return replace(_framed(statement, facts, tables), heading=heads.FOR_GENERATORS, sheet=sheet)


def _plant_facts(statement: Statement, topic: Topic) -> list[Fact]:
    name, owner = phrases.plant_and_owner(statement.registry, topic.plant, statement.figures[topic][-1].day)
    opening: list[Fact] = [(heads.COMPANY, owner), (heads.PLANT, name), phrases.span_fact(statement.span)]
    return [(joined([f"{at}.", what]), value) for at, (what, value) in enumerate(opening, 1)]


def _of_contract(statement: Statement) -> Document:
    (topic,) = statement.topics("forward")
    facts = _plant_facts(statement, topic)
    tables = list(direct_purchases(statement, Series(statement.span, count=0)))
    return replace(_framed(statement, facts, [replace(table, sheet="") for table in tables]), subtitle=_N57)


def _framed(statement: Statement, facts: list[Fact], tables: list[Table]) -> Document:
    span = statement.span
    forms = forms_under(statement.registry.rulebook(span.last).name)
    return Document(
        title=_DAILY if len(span) == 1 else _MONTHLY if span.is_month else _OTHER_SPAN,
        subtitle=forms.source.filled(number=forms.daily if len(span) == 1 else forms.monthly),
        facts=[*facts, *publication_facts(statement.publication)],
        tables=tables,
        signatures=[phrases.signature(phrases.OPERATOR), phrases.signature(_CONFIRMED_BY)],
        provenance=[*statement_provenance(statement), *signature_facts(statement.publication)],
        footer=statement_footer(statement),
    )


def statement_provenance(statement: Statement) -> list[Fact]:
    settlement, registry = statement.settlement, statement.registry
    return [
        *phrases.provenance(settlement.position, statement.head_hash, statement.figures_digest, settlement.rulebooks),
        *phrases.worked_under(registry.engine.number, alternatives_in(registry, statement.span)),
    ]


def statement_footer(statement: Statement) -> Text:
    about = statement.party, phrases.span_text(statement.span)
    return phrases.footer(about, statement.settlement.position, statement.figures_digest)
