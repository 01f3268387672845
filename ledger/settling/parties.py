"""One party's own ledger: whose it is, what it still lacks, and what its forward contracts earn and say."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from pydantic import ValidationError

from domain.errors import MissingFacts, NotFound, Refusal
from domain.event import Source
from domain.facts.direct_purchase import AMENDABLE_TERMS, ForwardContractSigned
from domain.facts.fact import Batch, Entry
from domain.facts.parameters import ParameterSet
from domain.facts.registry import ParticipantRegistered
from domain.market_time import Span
from domain.messages import Message
from domain.validation import cause_of
from ledger.context import AsOf, Context
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Finding, Findings, gaps_behind
from projections.metering.empty_days import refuse_empty_days
from projections.parties.earnings import Earning, earnings, settled_days
from projections.settlement.span import TO_SETTLE, settle

_NO_CONTRACT = Message("contract.unknown", "There is no forward contract {contract!r}.")
_NO_TERM = Message("contract.no_term", "Give a new share, a new strike_price, or both.")
_OUTSIDE = Message("contract.not_in_force", "Contract {contract} is not in force on {day}, so it cannot change then.")


@dataclass(frozen=True)
class ContractEarnings:
    position: int
    months: list[Earning]
    gaps: Findings  # what the days that are left out lack


def own_party(context: Context, on: date | None = None, as_of: AsOf = None) -> ParticipantRegistered | None:
    """Whose own ledger this is on a day, by default today."""
    registry = Registry(context.facts(as_of))
    return registry.participants.get(registry.own_party(on or context.today))


def own_party_facts(participant: str, since: date) -> Batch:
    """To be previewed and recorded like any import. `since` should be the first day of a month."""
    return _parameters("", since, {"own_party": participant})


def missing_facts(context: Context, span: str | Span, as_of: AsOf = None) -> list[Finding]:
    """What the span lacks; `Finding.wanted` says where each belongs. A month's own facts come once its days settle."""
    try:
        settle(context.facts(as_of), Span.parse(span))
    except MissingFacts as refusal:
        if gaps := gaps_behind(refusal):
            return gaps
        raise
    return []


def contract_earnings(
    context: Context, span: str | Span, contract: str | None = None, as_of: AsOf = None
) -> ContractEarnings:
    """Month by month, over the days that can be settled."""
    facts = context.facts(as_of)
    span = Span.parse(span)
    if contract is not None:
        _contract(facts, contract)
    refuse_empty_days(facts, span, TO_SETTLE)
    gaps = Findings()
    months = [each for each in earnings(settled_days(facts, span, gaps)) if contract in (None, each.contract)]
    return ContractEarnings(facts.position, months, gaps)


def contract_terms(context: Context, contract: str, as_of: AsOf = None) -> dict[date, ForwardContractSigned]:
    """The contract as it stands from its first day, and from each day on which it was amended."""
    facts = context.facts(as_of)
    signed = _contract(facts, contract)
    parameters = Registry(facts).parameters
    return {day: parameters.amended(signed, day) for day in parameters.days_of_terms(signed)}


def amendment(
    context: Context, contract: str, since: date, share: Decimal | None = None, strike_price: Decimal | None = None
) -> Batch:
    """New terms from a date, to be previewed, with their worth, and recorded like any import."""
    if since not in _contract(context.facts(), contract).validity():
        raise Refusal(_OUTSIDE.filled(contract=contract, day=since))
    given = zip(AMENDABLE_TERMS, (share, strike_price), strict=True)
    terms = {name: f"{value:f}" for name, value in given if value is not None}
    if not terms:
        raise Refusal(_NO_TERM)
    return _parameters(contract, since, terms)


def _contract(facts: Facts, name: str) -> ForwardContractSigned:
    for contract in facts.records(ForwardContractSigned):
        if contract.contract == name:
            return contract
    raise NotFound(_NO_CONTRACT.filled(contract=name[:120]))


def _parameters(subject: str, since: date, values: dict[str, str]) -> Batch:
    try:
        records = [ParameterSet(name=name, subject=subject, valid_from=since, value=values[name]) for name in values]
    except ValidationError as invalid:
        raise Refusal(cause_of(invalid.errors()[0])) from None
    return Batch([Entry(record, Source(file="entered by hand")) for record in records])
