"""A violation case: its deadlines, and who sees it."""

from api.tasks.cache import Cache
from api.tasks.caller import Caller
from api.tasks.log import list_transactions
from api.tasks.oversight.violations import list_cases
from api.tasks.procedure.calendar import list_duties
from domain.access import Holder
from tests.oversight.members import due, report, two_buyers


def test_a_case_has_its_deadlines_only_under_circular_45(vwem):
    vwem("import", vwem.files(**two_buyers()))
    case = report(vwem, "2019-06-03")
    assert due(vwem, "2019-06-03", case) == [("2019-06-08", "regulator")]
    vwem("violation", "verify", case, "--date", "2019-06-04", status=2)
    assert vwem("violation", "accept", case, "--date", "2019-06-09", "--json").json()["steps"][1]["late"]
    vwem("violation", "verify", case, "--date", "2019-06-10")
    # Twelve weeks on is National Day, Monday 2 September; six more weeks make 90 working days.
    assert due(vwem, "2019-06-10", case) == [("2019-09-03", "regulator")]
    vwem("violation", "extend", case, "--date", "2019-08-01")
    assert due(vwem, "2019-08-01", case) == [("2019-10-15", "regulator")]
    vwem("violation", "close", case, "--outcome", "none", "--date", "2019-10-15")
    assert due(vwem, "2019-10-15", case) == []
    assert due(vwem, "2025-06-03", report(vwem, "2025-06-03")) == []


def test_an_open_case_is_the_regulators_and_the_reporters_alone(vwem, ledger):
    vwem("import", vwem.files(**two_buyers()))
    case = report(vwem, "2019-06-03", accused="W", reporter="A")
    holders = {role: Holder(role) for role in ("operator", "auditor", "regulator")}
    holders |= {party: Holder("participant", party) for party in ("A", "B", "GEN")}

    def seeing(look):
        callers = {name: Caller(holder, lambda: ledger.context, Cache(2**24)) for name, holder in holders.items()}
        return {name for name, caller in callers.items() if case in repr(look(caller.at()))}

    assert seeing(list_cases) == seeing(list_duties) == {"regulator", "A"}
    assert seeing(lambda viewpoint: viewpoint.log(1, viewpoint.position, 1000)) == {"regulator"}
    operator = Caller(holders["operator"], lambda: ledger.context, Cache(2**24))
    assert len(list_transactions(operator.at())) == 1
    for step in (["accept"], ["verify"], ["close", "--outcome", "violation"]):
        vwem("violation", *step, case, "--date", "2019-06-04")
    assert seeing(list_cases) == holders.keys() - {"B"}
