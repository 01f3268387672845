"""A made-up February that has been issued, corrected, adjusted and disputed; and clients of a server on it."""

import csv
import re
import shutil
from datetime import date, datetime, timedelta

from starlette.testclient import TestClient

from api.demo.market import DEMO, DEMO_COAL_UNIT, Stop, write_market
from api.readers import read_files, read_uploads
from api.server.application import create_app
from domain.billing.dispute_steps import EvidenceFile
from domain.market_time import Span
from ledger import Ledger

MONTH, DAY = "2026-02", "2026-02-10"
OWNER, PLANT, UNIT, METER, INVOICE = "CT-HACTRANG", "HACTRANG", DEMO_COAL_UNIT, "M-HACTRANG", "CT-HACTRANG-000001"
RIVAL, RIVAL_PLANT, RIVAL_METER, RIVAL_INVOICE = "CT-BENSAO", "BENSAO", "M-BENSAO", "CT-BENSAO-000001"
HOLDERS = {
    "operator": ("operator", ""),
    "auditor": ("auditor", ""),
    "regulator": ("regulator", ""),
    "feed": ("feed", ""),
    "participant": ("participant", OWNER),
    "single_buyer": ("participant", "MUADIEN"),
    "buyer": ("participant", "DL-BAC"),
    "customer": ("participant", "KH-DETMAY"),
}
TRIPPED, BACK = datetime(2026, 2, 8, 9, 30), datetime(2026, 2, 13, 14)


def readings(meter, interval, kwh, day=DAY):
    return f"meter,date,interval,export_kwh\n{meter},{day},{interval},{kwh}\n".encode()


class Market:
    def __init__(self, folder):
        self.files, self.path = folder / "files", folder / "ledger.db"
        write_market(self.files, Span.parse(MONTH), DEMO, stops=[Stop(UNIT, TRIPPED, BACK)])
        outages = f"unit,time,status\n{UNIT},{TRIPPED},tripped\n{UNIT},{BACK},start_succeeded\n"
        (self.files / "outages.csv").write_text(outages, encoding="utf-8")
        with Ledger(self.path, recorder="clerk") as ledger:
            ledger.record(read_files([self.files], ledger))
            self.issued_at = ledger.issue(MONTH, date.today() - timedelta(days=3)).statement.position
            self._correct(ledger)
            self._dispute(ledger)
            ledger.publish_statements(DAY, date(2026, 2, 14))
            self.tokens = {who: ledger.create_token(*holder, name=f"the {who}") for who, holder in HOLDERS.items()}

    def _correct(self, ledger):
        batch = read_uploads([(f"{RIVAL_PLANT}.csv", readings(RIVAL_METER, 30, 1_000))], ledger)
        self.rival_correction = ledger.record(batch, f"The meter of {RIVAL_PLANT} was tested").position
        ledger.issue(MONTH, date.today() - timedelta(days=2))

    def _dispute(self, ledger):
        for invoice, party, meter in ((INVOICE, OWNER, METER), (RIVAL_INVOICE, RIVAL, RIVAL_METER)):
            proposal = read_uploads([("ours.csv", readings(meter, 20, 123_456))], ledger)
            evidence = [EvidenceFile(name="minutes.txt", content=party.encode())]
            on = date.today() - timedelta(days=1)
            ledger.open_dispute(invoice, party, 5_000, f"{meter} reads low", on, proposal=proposal, evidence=evidence)

    def column(self, table, name):
        return [row[name] for row in csv.DictReader((self.files / f"{table}.csv").read_text("utf-8").splitlines())]


class Site:
    """A server on its own copy of the ledger."""

    def __init__(self, market, folder):
        self.market, self.path = market, shutil.copy(market.path, folder / "ledger.db")
        self.ledger = Ledger(self.path, recorder="clerk")
        self.app = create_app(self.ledger)

    def anyone(self, language="en"):
        return TestClient(self.app, follow_redirects=False, headers={"Accept-Language": language})

    def api(self, who):
        client = self.anyone()
        client.headers["Authorization"] = f"Bearer {self.market.tokens.get(who, who)}"
        return client

    def console(self, who, language="en"):
        """A signed-in browser, with the token that its forms carry as `csrf`."""
        client = self.anyone(language)
        sent = {"csrf": csrf_in(client.get("/sign-in")), "token": self.market.tokens.get(who, who)}
        assert client.post("/sign-in", data=sent).status_code == 303
        client.csrf = csrf_in(client.get("/disputes"))
        return client

    def position(self):
        return self.ledger.head().position


def csrf_in(response):
    return re.search(r'name="csrf" value="([^"]+)"', response.text)[1]
