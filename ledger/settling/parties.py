"""One party's own ledger: whose it is, what it still lacks, and what its forward contracts earn and say."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from pydantic import ValidationError

from domain.errors import DamagedLedger, MissingFacts, NotFound, Refusal, StoreFailure
from domain.event import Source
from domain.facts.direct_purchase import AMENDABLE_TERMS, ForwardContractSigned
from domain.facts.fact import Batch, Entry
from domain.facts.metering import MeterRead
from domain.facts.parameters import ParameterSet
from domain.facts.registry import ParticipantRegistered
from domain.market_time import Span
from domain.messages import Message
from domain.validation import cause_of
from ledger.context import AsOf, Context
from ledger.recording.metered_days import last_day_read
from ledger.settling import comparing
from projections.differences.steps import Difference
from projections.facts.in_force import Facts
from projections.facts.registry import Registry
from projections.findings import Finding, Findings, gaps_behind
from projections.parties.earnings import Earning, earnings, settled_days
from projections.settlement.span import settle

_NO_CONTRACT = Message("contract.unknown", "There is no forward contract {contract!r}.")
_NO_TERM = Message("contract.no_term", "Give a new share, a new strike_price, or both.")
_OUTSIDE = Message("contract.not_in_force", "Contract {contract} is not in force on {day}, so it cannot change then.")


@dataclass(frozen=True)
class ContractEarnings:
    position: int
    months: list[Earning]
    days: list[Earning]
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
    """Over the days that can be settled, of the months that have any meter reading."""
    facts = context.facts(as_of)
    span = Span.parse(span)
    if contract is not None:
        _contract(facts, contract)
    lives = [each.validity() for each in facts.records(ForwardContractSigned) if contract in (None, each.contract)]
    metered = {Span.month_of(day) for day in context.source.days_with(MeterRead.KIND)}
    days = [day for month in sorted(metered) for day in month if day in span and any(day in life for life in lives)]
    gaps = Findings()
    settled = settled_days(facts, days, gaps)

    def own(found: list[Earning]) -> list[Earning]:
        return [each for each in found if contract in (None, each.contract)]

    return ContractEarnings(facts.position, own(earnings(settled)), own(earnings(settled, Span.of_day)), gaps)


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


def has_given_quantity(context: Context, contract: str, on: date) -> bool:
    """Whether its Qc is recorded or published, and so does not move with its share."""
    volume = _contract(context.facts(), contract).volume
    return volume == "scheduled" or (volume == "matched" and own_party(context, on) is not None)


def as_if_amended(
    context: Context, contract: str, since: date, share: Decimal | None, strike_price: Decimal | None
) -> Difference | None:
    """What terms from a day with no readings yet would have been worth in the last month that has some."""
    last_read = last_day_read(context)
    if last_read is None or since <= last_read:
        return None
    month = Span.month_of(last_read)
    dated = contract_terms(context, contract)
    days = {day for day in (max(month.first, min(dated)), *dated) if day in month}
    try:
        batches = [amendment(context, contract, day, share, strike_price) for day in sorted(days)]
        found = comparing.effect(context, Batch([entry for batch in batches for entry in batch.entries]), within=month)
    except (DamagedLedger, StoreFailure):
        raise
    except Refusal:  # such as shares that would have passed 100% then
        return None
    return max(found.differences, key=lambda each: len(each.span), default=None)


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
