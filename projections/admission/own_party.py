"""A ledger is one party's own or the whole market's, and never both on one day."""

from collections.abc import Iterator, Sequence

from domain.facts.parameters import ParameterSet
from domain.messages import Message
from projections.admission.changes import Change
from projections.facts.in_force import Facts
from projections.facts.registry import Parameters

_NAMES = ("own_party", "whole_market")
_BOTH = Message(
    "own_party.whole_market",
    "{place}: from {day} own_party would be {party} while whole_market is yes. One party's own ledger does not hold "
    "the whole market: set whole_market to no from that day, or leave own_party out.",
)


def own_party_problems(after: Facts, changes: Sequence[Change]) -> Iterator[Message]:
    of_parameters = (change for change in changes if change.event.stream_kind() == ParameterSet.KIND)
    culprit = next((change for change in of_parameters if change.event.key().partition("|")[0] in _NAMES), None)
    if culprit is None:
        return
    records = [record for record in after.records(ParameterSet) if record.name in _NAMES]
    parameters = Parameters(records)
    for day in sorted({record.valid_from for record in records}):
        if (party := parameters.text("own_party", day)) and parameters.text("whole_market", day) == "yes":
            yield _BOTH.filled(place=culprit.source.where(), day=day, party=party)
            return
