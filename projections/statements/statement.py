"""One plant's or participant's statement for a span (C45 Art. 101-103; D13 Art. 22-23)."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from domain.engines import engine_version
from domain.errors import MissingFacts, NotFound, Refusal
from domain.invoices import Account, Charges, InvoiceIssued
from domain.market_time import Span
from domain.messages import Message
from projections.access import Party
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Findings
from projections.invoices import issued
from projections.settlement.day import SettledDay
from projections.settlement.monthly import Item
from projections.settlement.span import Settlement, settle
from projections.statements.collecting import Collected
from projections.statements.digests import Digests
from projections.statements.figures import DayFigures, Topic
from projections.statements.life_cycles import participant_of, statement_life
from projections.statements.plant_figures import BidRow
from projections.statements.publication import FactsAt, Publication, publication

LONGEST_DAYS = 366
_TOO_LONG = Message("statement.too_long", "A statement covers at most {most} days, and {span} has {days:,}.")
_NOTHING = Message(
    "statement.nothing", "{party} has no statement for {span}: it has no plant, meter or contract in force then."
)


@dataclass(frozen=True)
class PartyFigures:
    party: str  # the plant or participant that it is for
    participant: str  # who answers it: a plant's owner, or else the party
    registry: Registry
    settlement: Settlement  # the whole market's; a form shows only the party's own part
    figures: Mapping[Topic, list[DayFigures]]
    bid_rows: Mapping[str, list[BidRow]]
    charges: Charges
    items: list[Item]  # the parts of its monthly lines
    invoices: list[InvoiceIssued]
    notices: Findings

    @property
    def span(self) -> Span:
        return self.settlement.span

    def topics(self, kind: str, plant: str | None = None) -> list[Topic]:
        return sorted(topic for topic in self.figures if topic.kind == kind and plant in (None, topic.plant))


@dataclass(frozen=True)
class Statement(PartyFigures):
    head_hash: str
    figures_digest: str
    publication: Publication


def statement(facts: Facts, facts_at: FactsAt, head_hash: str, span: Span, party: str) -> Statement:
    digests = Digests()
    figures = party_figures(facts, span, party, digests)
    digest = digests.finish(figures.settlement.charges).get(figures.participant, "")
    published = publication(facts, facts_at, figures.settlement, figures.participant, digest)
    return Statement(**vars(figures), head_hash=head_hash, figures_digest=digest, publication=published)


def party_figures(facts: Facts, span: Span, party: str, digests: Digests | None = None) -> PartyFigures:
    if len(span) > LONGEST_DAYS:
        raise Refusal(_TOO_LONG.filled(most=LONGEST_DAYS, span=span, days=len(span)))
    view = Party(facts, party)
    kept = Collected(view, len(span) == 1)
    participant = participant_of(facts, party, span)

    def on_day(day: SettledDay) -> None:
        kept.add(day)
        if digests:
            digests.add(day)

    settlement = settle(facts, span, on_day, digest=span.is_month and digests is not None)
    passed_on = {Account(item.seller, item.buyer, item.plant) for item in settlement.items if item.line == "rc"}

    def is_own(account: Account) -> bool:
        return view.has_account(account) and (party == participant or account not in passed_on)

    charges = {account: lines for account, lines in settlement.charges.items() if is_own(account)}
    if not kept.figures and not charges:
        raise NotFound(_NOTHING.filled(party=party, span=span))
    invoices = issued(facts, InvoiceIssued, span) if span.is_month else []
    return PartyFigures(
        party,
        participant,
        Registry(facts),
        settlement,
        figures=kept.figures,
        bid_rows=kept.bid_rows,
        charges=charges,
        items=[item for item in settlement.items if _is_on(item, charges, settlement, view)],
        invoices=[invoice for invoice in invoices if is_own(invoice.account)],
        notices=view.notices(settlement.notices),
    )


def statement_as_published(facts: Facts, facts_at: FactsAt, head_hash: str, span: Span, party: str) -> Statement:
    """Under the engine version of its last edition, while that still gives the figures that were published."""
    edition = statement_life(facts, span, participant_of(facts, party, span)).edition
    if edition and edition.engine_version != facts.engine.number:
        with suppress(MissingFacts, NotFound):
            then = Facts(facts.reader, engine_version(edition.engine_version))
            if (published := statement(then, facts_at, head_hash, span, party)).publication.current:
                return published
    return statement(facts, facts_at, head_hash, span, party)


def _is_on(item: Item, charges: Charges, settlement: Settlement, view: Party) -> bool:
    """An item that is shared among the buyers is the plant's to see, since each of them pays only a part."""
    if item.buyer:
        return item.line in charges.get(Account(item.seller, item.buyer, item.plant), {})
    if (item.seller, item.plant, item.line) in settlement.shared:
        return view.holds("plant", item.plant, settlement.span.last)
    return any((a.seller, a.plant) == (item.seller, item.plant) and item.line in lines for a, lines in charges.items())
