"""A marker is planted in every private text and figure, and looked for in all that each other party can fetch."""

import hashlib
import re
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import cache, partial
from urllib.parse import urlencode

import pytest

from api.http.task_routes import BY_HAND, route_of
from api.readers import read_uploads
from api.server.application import all_routes
from api.tasks.index import served_tasks
from domain.billing.dispute_steps import EvidenceFile
from ledger import Ledger
from ledger.issuing import statements
from tests.web import market as m
from tests.web.leaks import text_of
from tests.web.task_arguments import offered, page_of, required_values

DAY, MONTH, PERIOD = m.DAY, m.MONTH, 24
SINGLE_BUYER, WIND = "MUADIEN", "CT-GIOLANH"
# Each party, with its own subject, a figure of it, and an account and a line.
PARTIES = {
    m.OWNER: (f"plant:{m.PLANT}", "rsmp", (m.OWNER, SINGLE_BUYER, m.PLANT, "rsmp")),
    SINGLE_BUYER: (f"plant:{m.RIVAL_PLANT}", "rsmp", (m.RIVAL, SINGLE_BUYER, m.RIVAL_PLANT, "rsmp")),
    "DL-BAC": ("buyer:DL-BAC", "cm2", ("CT-LAMGIANG", "DL-BAC", "LAMGIANG", "rc")),
    "KH-DETMAY": ("customer:KH-DETMAY", "rc", (WIND, "KH-DETMAY", "GIOLANH", "rc")),
    WIND: ("plant:GIOLANH", "qmq", (WIND, "KH-DETMAY", "GIOLANH", "rc")),
}
# Each marker, with those of the parties above who may know it.
MARKERS = {
    "ZQREASON": (), "ZQFILE": (), "ZQOTHERREASON": (), "ZQRECORDER": (), "ZQTOKEN": (), "ZQOBJECTION": (),
    "ZQDECLARED": (), "ZQEVENTREASON": (), "ZQEVENT": (SINGLE_BUYER,), "ZQCHARGE": (SINGLE_BUYER,),
    "ZQCLAIM": (SINGLE_BUYER,), "ZQANSWER": (SINGLE_BUYER,), "ZQEVIDENCE": (SINGLE_BUYER,),
    "ZQPROPOSAL": (SINGLE_BUYER,), "ZQPAYMENT": (SINGLE_BUYER,),
    "187654": (SINGLE_BUYER,),  # the rival's metered energy
    "91827.365": (),  # its terminal meter
    "2015.7913": (SINGLE_BUYER,),  # its contract price
    "176543": (SINGLE_BUYER,),  # its contract quantity
    "918273645": (SINGLE_BUYER,),  # its other charge
    "7654.3": (),  # its bid
    "1234987": (SINGLE_BUYER,),  # another wholesale buyer's metered energy, which the single buyer sells
    "2345198": (),  # and its forecast
    "654321": (SINGLE_BUYER, WIND),  # the metered energy of the customer's plant
    "543216": ("KH-DETMAY",),  # the customer's
    "1410.8642": (),  # another customer's strike price
}  # fmt: skip
MIXED = {
    "ZQFILE readings.csv": f"""meter,date,interval,export_kwh,import_kwh
        M-BENSAO,{DAY},{PERIOD},187654,0
        T-BENSAO-GT1,{DAY},{PERIOD},91827.365,0
        M-HACTRANG,{DAY},{PERIOD},400000,0
        M-DL-NAM,{DAY},{PERIOD},0,1234987
        M-DL-BAC,{DAY},{PERIOD},0,900000
        M-GIOLANH,{DAY},{PERIOD},654321,0
        M-KH-DETMAY,{DAY},{PERIOD},0,543216""",
    "ZQFILE prices.csv": f"date,period,can\n{DAY},{PERIOD},200",
    "ZQFILE forecasts.csv": f"buyer,date,period,forecast_kwh\nDL-NAM,{DAY},{PERIOD},2345198",
    "ZQFILE contracts.csv": """contract,plant,customer,share,strike_price,volume,valid_from
        HD-DIENTU-DONGNANG,DONGNANG,KH-DIENTU,0.45,1410.8642,matched,2026-01-01""",
}
RIVALS = {
    "parameters.csv": "name,subject,valid_from,value\ncontract_price,BENSAO,2026-01-01,2015.7913",
    "qc.csv": f"subject,date,period,contract_kwh\nBENSAO,{DAY},{PERIOD},176543",
    "charges.csv": f"charge,plant,month,kind,amount\nC1,BENSAO,{MONTH},ZQCHARGE,918273645",
    "bids.csv": f"unit,date,period,mw1,price1,mw2,price2\nBENSAO-GT2,{DAY},{PERIOD},150,0,250,7654.3",
}


def batch(ledger, files):
    return read_uploads([(name, re.sub(r"\n +", "\n", text).encode()) for name, text in files.items()], ledger)


def uphold_quoting_the_claim(ledger, dispute, on):
    """As a ledger written by engine version 1 has it: the claimant's words are the reason of a public price."""
    writing = ledger.context.store.writing
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ledger.context.store, "writing", lambda recorder, reason: writing(recorder, f"{reason}: ZQCLAIM"))
        ledger.resolve_dispute(dispute, "upheld", on)


@pytest.fixture(scope="module")
def planted(market, tmp_path_factory):
    site = m.Site(market, tmp_path_factory.mktemp("planted"))
    ledger, on = site.ledger, date.today() - timedelta(days=1)
    site.before = site.position()
    ledger.object_to_statement(DAY, m.RIVAL, "ZQOBJECTION", date(2026, 2, 15))
    ledger.record(batch(ledger, MIXED), "ZQREASON")
    with Ledger(site.path, recorder="ZQRECORDER") as other:
        other.record(batch(other, RIVALS), "ZQOTHERREASON")
    event = {"kind": "startup", "subject": "BENSAO-GT1", "start": datetime(2026, 2, 10, 11), "price": Decimal(1)}
    ledger.move_event("ZQDECLARED", "declared", date(2026, 2, 11), **event)
    ledger.move_event("ZQEVENT", "determined", date(2026, 2, 11), "ZQEVENTREASON", **event)
    proposal = batch(ledger, {"ZQPROPOSAL.csv": f"date,period,can\n{DAY},{PERIOD},210"})
    evidence = [EvidenceFile(name="ZQEVIDENCE.txt", content=b"ZQEVIDENCE")]
    site.dispute = ledger.open_dispute(m.RIVAL_INVOICE, m.RIVAL, 9, "ZQCLAIM", on, proposal=proposal, evidence=evidence)
    ledger.answer_dispute(site.dispute.id, "ZQANSWER", on)
    uphold_quoting_the_claim(ledger, site.dispute.id, on)
    ledger.pay(m.RIVAL_INVOICE, 1_000, on, "ZQPAYMENT")
    site.planted = range(site.before + 1, site.position() + 1)
    site.adjustments = ledger.issue(MONTH, on).invoices
    site.rivals_adjustment = next(each.number for each in site.adjustments if each.seller == m.RIVAL)
    site.tokens = {party: ledger.create_token("participant", party) for party in PARTIES}
    ledger.create_token("participant", m.RIVAL, name="ZQTOKEN")
    with pytest.MonkeyPatch.context() as patch:  # each schedule replays the month, and is the same for every reader
        schedule = cache(partial(statements.invoice_schedule, ledger.context))
        patch.setattr("ledger.issuing.statements.invoice_schedule", lambda _, number: schedule(number))
        yield site
    ledger.close()


def questions(site, party):
    """What the party might ask: each is the values for the first one's parameters that differ."""
    subject, figure, (seller, buyer, plant, line) = PARTIES[party]
    adjustment = next(each.number for each in site.adjustments if each.account == (seller, buyer, plant))
    yield {
        "span": DAY, "month": MONTH, "date": DAY, "period": PERIOD, "subject": subject.partition(":")[2],
        "figure": figure, "seller": seller, "buyer": buyer, "plant": plant, "line": line, "number": adjustment,
        "table": "charges", "position": site.before, "dispute": site.dispute.id, "name": site.dispute.id,
        "digest": hashlib.sha256(b"ZQEVIDENCE").hexdigest(), "from": site.before, "since": site.before,
        "format": "xlsx", "party": party, "code": "x", "to": "", "after": site.before, "limit": 1000,
    }  # fmt: skip
    yield {"subject": subject}
    yield {"subject": "", "date": date.today(), "format": "csv"}
    yield {"subject": "market", "figure": "smp"}
    yield {"figure": "qm"}
    yield {"subject": m.RIVAL_PLANT, "figure": "rc", "party": m.RIVAL_PLANT, "line": "other"}
    yield {"subject": f"plant:{m.RIVAL_PLANT}", "party": m.RIVAL, "number": site.rivals_adjustment}
    yield {"subject": "BENSAO-GT1", "figure": "qmq", "party": m.RIVAL_PLANT, "form": "events"}
    yield {"subject": "DL-NAM", "figure": "q", "format": "pdf", "party": "DL-NAM"}
    yield {"format": "xml"}
    yield {"form": "agreement"}
    yield {"form": "request"}
    yield {"span": MONTH, "format": "csv"}
    yield {"path": f"0.{PERIOD - 1}"}
    yield from ({"position": position} for position in site.planted)
    for table in ("prices", "plant_periods", "unit_periods", "buyer_periods", "customer_periods"):
        yield {"table": table, "format": "csv"}
    yield from ({"table": table, "key": key} for table, key in HISTORIES)
    yield from ({"kind": kind, "span": span, "party": whose} for kind, span, whose in REPORTS)


REPORTS = [
    ("prices", DAY, ""), ("market", DAY, ""), ("meters", DAY, m.RIVAL), ("monitor", MONTH, ""),
    ("dppa-list", MONTH, ""), ("dppa-03", MONTH, ""), ("participation", "2026", m.RIVAL),
]  # fmt: skip
HISTORIES = [
    ("parameters", "contract_price"), ("prices", "can"), ("meter_readings", "M-BENSAO"), ("events", ""),
    ("dppa_contracts", ""), ("other_charges", ""),
]  # fmt: skip


def parameters_of(dependant):
    yield from (*dependant.path_params, *dependant.query_params)
    for each in dependant.dependencies:
        yield from parameters_of(each)


def addresses(site, party):
    """Every route and page that can be fetched, so a new one is asked too."""
    first, *others = questions(site, party)
    tasks = [task for task in served_tasks() if not task.records]
    of_tasks = {"/api/v1" + route_of(task)[1]: task for task in tasks if task.route != BY_HAND}
    for route in (route for group in all_routes() for route in group.router.routes if "GET" in route.methods):
        parameters = {each.alias: each.field_info.is_required() for each in parameters_of(route.dependant)}
        known = fitted(first, of_tasks[route.path]) if route.path in of_tasks else first
        if route.path == "/api/v1/public/report":
            known = first | {"kind": "dppa-list", "span": MONTH}
        # A route that is made by hand and needs a new parameter is given a value in `questions`.
        assert {name for name, required in parameters.items() if required} <= known.keys(), route.path
        for changes in ({}, *(each for each in others if each.keys() & parameters.keys())):
            if "kind" in changes and route.path != "/api/v1/report":
                continue
            given = {name: value for name, value in (known | changes).items() if name in parameters and value != ""}
            path = re.sub(r"\{(\w+)[:\w]*\}", lambda place, given=given: str(given.pop(place[1], 1)), route.path)
            yield f"{path}?{urlencode(given)}"
    for task in tasks:  # what a page shows may be more than what the route sends
        names = {field.name for field in offered(task)}
        given = {name: value for name, value in fitted(first, task).items() if name in names and value != ""}
        yield f"{page_of(task)}?{urlencode(given)}"


def fitted(question, task):
    """With what else the task needs, and with a format and choices that it takes."""
    choices = {field.name: field.choices for field in task.fields if field.choices}
    taken = {name: value for name, value in question.items() if value in choices.get(name, (value,))}
    endings = task.output.about.writes.endings if task.output else ()
    ending = {"format": endings[0]} if endings and question["format"] not in endings else {}
    return required_values(task) | taken | ending


def pattern_of(marker):
    """A number is found however its digits are grouped."""
    return marker if marker[0].isalpha() else rf"(?<![0-9]){'[.,]?'.join(marker.replace('.', ''))}(?![0-9])"


def markers_found(site, token, party, wanted, skipped=("docs", "openapi", "templates")):
    api, console = site.api(token), site.console(token)
    patterns = {marker: re.compile(pattern_of(marker)) for marker in wanted}
    for address in dict.fromkeys(addresses(site, party)):
        if any(word in address for word in skipped):
            continue
        response = (api if address.startswith("/api/") else console).get(address)
        assert response.status_code < 500, address
        text = text_of(response)
        yield from ((marker, address) for marker, pattern in patterns.items() if pattern.search(text))


def test_the_search_finds_every_marker_for_the_operator(planted):
    left = set(MARKERS)
    for marker, _ in markers_found(planted, "operator", SINGLE_BUYER, MARKERS, skipped=("audit", "bundle", "/file")):
        left.discard(marker)
        if not left:
            break
    assert not left


@pytest.mark.parametrize("party", PARTIES)
def test_no_party_can_fetch_anothers_marker(planted, party):
    secrets = [marker for marker, knowing in MARKERS.items() if party not in knowing]
    assert list(markers_found(planted, planted.tokens[party], party, secrets)) == []


def test_the_public_can_fetch_no_marker(planted):
    text = "".join(planted.anyone().get(path).text for path in ("/public", "/api/v1/public"))
    assert m.RIVAL_PLANT in text
    assert [marker for marker in MARKERS if re.search(pattern_of(marker), text)] == []


def test_others_are_told_only_a_disputes_id_and_outcome(planted):
    events = planted.api(planted.tokens[m.OWNER]).get("/api/v1/events", params={"after": planted.before}).json()
    assert [event["reason"] for event in events["events"] if event["kind"] == "prices"] == [
        "",
        f"Dispute {planted.dispute.id} upheld",
    ]


def test_the_operators_printed_copy_tells_its_parties_of_no_third(planted):
    number = next(each.number for each in planted.adjustments if each.seller == m.OWNER)
    for form in ("format=pdf", "format=xlsx", "format=xml"):
        assert "ZQ" not in text_of(planted.api("operator").get(f"/api/v1/invoices/{number}/file?{form}"))
