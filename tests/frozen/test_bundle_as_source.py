"""The first release's bundle of September 2026, read by the same use cases as the ledger that it came from."""

import shutil
from datetime import UTC, date, datetime
from pathlib import Path
from zipfile import ZipFile

import pytest

from domain.errors import DamagedLedger, NotInBundle, Refusal
from domain.facts.fact import Batch
from ledger import Ledger
from ledger.bundles.source import open_bundle
from ledger.issuing.invoicing import invoices

HERE = Path(__file__).parent
MONTH = "2026-09"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("sources")


@pytest.fixture(scope="module")
def whole(folder):
    with Ledger(shutil.copy(HERE / "format-1.db", folder)) as opened:
        yield opened


@pytest.fixture(scope="module")
def bundle(folder):
    with Ledger(shutil.copy(HERE / "format-1.zip", folder / "named-like-a-ledger.db")) as opened:
        yield opened


ANSWERED = {
    "head": lambda source: (source.head(), source.context.head(100)),
    "charges": lambda source: source.settle(MONTH, engine=1).charges,
    "rows": lambda source: source.rows("2026-09-16", "plant_periods", engine=1),
    "invoices": lambda source: source.invoices(MONTH),
    "explanation": lambda source: source.explain("COAL", date(2026, 9, 16), 3, "rsmp", engine=1).value,
    "balance": lambda source: source.balance("SUN-000002", date(2026, 12, 1)).principal,
    "history": lambda source: [found.event for found in source.history("meter_readings", "004", "2026-09-16")],
    "trading days": lambda source: source.trading_days(),
    "an audit": lambda source: source.audit(MONTH).months[0].revisions,
    "an earlier audit": lambda source: source.audit(MONTH, as_of=source.invoice("SUN-000002").position).documents,
    "a time": lambda source: source.position(datetime(2000, 1, 1, tzinfo=UTC)),
}
REFUSED = {
    "a party's balances": lambda source: source.balances("GEN", date(2026, 12, 1)),
    "every invoice": lambda source: source.invoices(),
    "another month's invoice": lambda source: source.invoice("GEN-000001"),
    "another month": lambda source: source.settle("2018-02"),
    "months to adjust": lambda source: source.months_to_adjust(),
    "every reading": lambda source: source.history("meter_readings"),
}


@pytest.mark.parametrize("question", ANSWERED.values(), ids=ANSWERED)
def test_it_answers_for_its_month_as_the_ledger_does(bundle, whole, question):
    assert question(bundle) == question(whole)


@pytest.mark.parametrize("question", REFUSED.values(), ids=REFUSED)
def test_it_refuses_what_it_could_only_half_answer(bundle, question):
    with pytest.raises(NotInBundle, match="which this bundle does not hold"):
        question(bundle)


def test_it_is_audited_for_its_own_month_alone(bundle):
    assert bundle.audit().passed
    with pytest.raises(NotInBundle, match="cannot answer for 2018-02"):
        bundle.audit("2018-02")


def test_it_records_nothing(bundle):
    for step in (lambda: bundle.record(Batch()), lambda: bundle.issue(MONTH), lambda: bundle.pay("SUN-000002", 1)):
        with pytest.raises(Refusal, match="audit bundle"):
            step()
    assert Path(bundle.location).read_bytes() == (HERE / "format-1.zip").read_bytes()


def test_a_use_case_takes_it_as_its_context():
    with (HERE / "format-1.zip").open("rb") as file:
        context = open_bundle(file)
    assert len(invoices(context, MONTH)) == 8  # the ledger's nine, less that of February 2018


def test_one_that_was_altered_is_not_opened(tmp_path):
    with ZipFile(HERE / "format-1.zip") as original, ZipFile(tmp_path / "altered.bundle", "w") as altered:
        for name in original.namelist():
            content = original.read(name)
            altered.writestr(name, content.replace(b'"COAL"', b'"CORE"', 1) if name == "events.txt" else content)
    with pytest.raises(DamagedLedger, match="was not opened"):
        Ledger(tmp_path / "altered.bundle")
