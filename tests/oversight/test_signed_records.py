"""The month's records, and their acceptance."""

from domain.market_time import Span
from ledger.access.signing import new_key, public_key
from ledger.oversight.reports import Wanted, report
from tests.oversight.members import two_buyers

JUNE = "2019-06"


def test_a_record_is_signed_for_the_figures_last_published(vwem, ledger):
    key = new_key()
    (vwem.folder / "key").write_bytes(key.private)
    keys = f"participant,valid_from,public_key\nGEN,2019-01-01,{public_key(key.public)}"
    register = "plant,month,kwh\nW,2019-06,"
    vwem("import", vwem.files(**two_buyers(JUNE), signing_keys=keys, monthly_registers=f"{register}720050"))

    def rows(kind, party):
        return report(ledger.context, Wanted(kind, Span.parse(JUNE), party)).sections[0].rows

    assert rows("meter-record", "GEN") == [["W", 720_050, 720_000, 50]]
    assert rows("meter-record", "B") == [["B", 720 * 500, None, 720 * (50 + 200)]]
    assert [row[3:] for row in rows("qc-record", "W")] == [[500, 500, None]] * 720
    assert rows("events", "W") == []

    record = "meter-record", JUNE, "--for", "GEN", "--date", "2019-07-09"
    vwem("record", "accept", *record, status=2)
    vwem("publish", *record)
    vwem("record", "object", *record, "--reason", "Misread")
    assert vwem("record", "accept", *record, "--key", vwem.folder / "key", "--json").json()["answers"][1]["signature"]
    vwem("record", "object", *record, "--reason", "Misread", status=2)
    vwem("import", vwem.files(monthly_registers=f"{register}720060"), "--reason", "Misread")
    vwem("publish", *record)
    assert vwem("record", "show", *record[:4], "--json").json()["answers"] == []
    vwem("audit")
