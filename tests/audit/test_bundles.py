"""A bundle replays with no ledger, and shows a fact that was changed, added or left out."""

import json
from hashlib import sha256
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from ledger import verify
from ledger.bundles import contents
from tests.audit.ledgers import MARKET, MONTH, READING, SCENARIOS, Database, faults
from tests.model.comparing import read_results

AT = 3  # a registration, which every bundle holds
JUNE = SCENARIOS / "outage-over-month-end"


class Bundle:
    """Unpacked, to be altered. `events` holds each event's four lines by its position."""

    def __init__(self, path):
        with ZipFile(path) as packed:
            self.manifest, self.chain = json.loads(packed.read("manifest.json")), packed.read("chain.txt").splitlines()
            lines = packed.read("events.txt").splitlines()
        self.path, self.events = (
            path,
            {json.loads(lines[at + 1])[0]: lines[at : at + 4] for at in range(0, len(lines), 4)},
        )

    def find(self, key):
        return next(position for position, lines in self.events.items() if json.loads(lines[1])[4] == key)

    def found(self):
        with ZipFile(packed := BytesIO(), "w") as archive:
            archive.writestr("manifest.json", json.dumps(self.manifest))
            archive.writestr("chain.txt", b"\n".join(self.chain))
            archive.writestr("events.txt", b"\n".join(line for lines in self.events.values() for line in lines))
        return [(fault.position, fault.check) for fault in verify(packed).faults]


@pytest.fixture(scope="module")
def june(new_vwem):
    """Four days of June, which also need an order of May and the outage log of July, but not July's reading."""
    vwem = new_vwem()
    vwem("import", JUNE / "input", JUNE / "correction")
    meter = read_results(JUNE / "input")["meters"][0]["meter"]
    readings = f"meter,date,interval,export_kwh\n{meter},2019-07-20,1,777777"
    vwem("import", vwem.files(meter_readings=readings, dispatch_orders="unit,time,mw\nS1,2019-05-20 10:00,0"))
    vwem("token", "create", "--role", "auditor")
    vwem("export", "2019-06", path := vwem.folder / "june.zip")
    return path


@pytest.fixture
def bundle(june):
    return Bundle(june)


def test_an_adjusted_month_replays_where_there_is_no_ledger(vwem, adjusted, new_vwem):
    vwem("export", MONTH, path := vwem.folder / "month.zip")
    elsewhere = new_vwem()
    found = elsewhere("verify", path, "--json", "--out", out := vwem.folder / "results", *adjusted.signed()).json()
    assert [revision["agrees"] for revision in found["months"][0]["revisions"]] == [True, True]
    assert found["anchored"] == adjusted.adjusted
    assert not any(elsewhere.folder.iterdir())
    expected = read_results(MARKET / "expected-corrected")["charges"]
    assert sorted(map(str, read_results(out)["charges"])) == sorted(map(str, expected))


def test_it_holds_what_reaches_into_the_month_and_no_other_body(bundle):
    held = {tuple(json.loads(lines[1])[2:7:4]) for lines in bundle.events.values()}
    listed = {tuple(json.loads(line[65:])[2:7:4]) for line in bundle.chain}
    assert {("outages", "2019-07-01"), ("dispatch_orders", "2019-05-20")} <= held
    assert {("meter_readings", "2019-07-20"), ("tokens", "2099-12-31")} <= listed - held
    assert bundle.found() == []


def test_a_changed_fact(bundle):
    bundle.events[AT][3] += b" "
    assert bundle.found() == [(AT, "chain")]


def test_a_changed_fact_with_its_digest(bundle):
    _, header, stamp, fields = bundle.events[AT]
    bundle.events[AT][3] = fields = fields + b" "
    bundle.chain[AT - 1] = sha256(stamp + b"\n" + fields).hexdigest().encode() + b" " + header
    assert bundle.found() == [(AT, "chain")]


def test_whichever_event_is_left_out_it_is_missed(june):
    kinds = {json.loads(lines[1])[2]: position for position, lines in Bundle(june).events.items()}
    assert len(kinds) == 12
    for position in kinds.values():
        bundle = Bundle(june)
        del bundle.events[position]
        assert (position, "bundle") in bundle.found()


def test_a_fact_left_out_of_the_chain_too(bundle):
    del bundle.events[AT], bundle.chain[AT - 1]
    assert bundle.found()[0] == (AT, "chain")


def test_a_fact_left_out_and_passed_off_as_another_month_s(bundle):
    position = max(at for at, lines in bundle.events.items() if b'"meter_readings"' in lines[1])
    del bundle.events[position]
    bundle.chain[position - 1] = bundle.chain[position - 1].replace(b"2019-06", b"2018-06")
    assert bundle.found() == [(position, "chain")]


def test_an_added_fact(bundle):
    position = bundle.manifest["position"] + 1
    bundle.events[position] = [line.replace(b"[%d," % AT, b"[%d," % position, 1) for line in bundle.events[AT]]
    assert bundle.found() == [(position, "bundle")]
    bundle.events[position] = bundle.events[AT]
    assert bundle.found() == [(AT, "bundle")]


def test_a_tail_cut_off(bundle):
    del bundle.chain[-1]
    assert bundle.found() == [(bundle.manifest["position"], "chain")]


@pytest.mark.parametrize("change", [{"month": "2019-07"}, {"month": "2030-01"}, {"hash": "0" * 64}, {"position": 3}])
def test_an_altered_manifest(bundle, change):
    bundle.manifest |= change
    assert bundle.found()


def test_a_bundle_of_a_rebuilt_chain_is_shown_by_its_documents_and_by_the_checkpoint(vwem, adjusted):
    database = Database(vwem)
    database.edit(database.find(READING), b"25000", b"25100")
    database.rebuild_chain()
    path = vwem.folder / "month.zip"
    assert "will not verify" in vwem("export", MONTH, path).err
    found = faults(vwem("verify", path, "--json", "--out", vwem.folder / "out", *adjusted.signed(), status=1))
    assert {check for _, check in found} == {"checkpoint", "document", "replay"}
    assert not (vwem.folder / "out").exists()


def test_a_file_cut_short_or_with_a_byte_changed_is_a_finding(vwem, june):
    content, path = june.read_bytes(), vwem.folder / "damaged.zip"
    flipped = (content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :] for at in (0, 60, len(content) // 2))
    for damaged in (content[:-30], content[:500], *flipped):
        path.write_bytes(damaged)
        assert "Fault" in vwem("verify", path, status=1).out


def test_what_is_no_bundle_or_too_large_is_refused(vwem, june, monkeypatch):
    with ZipFile(other := vwem.folder / "other.zip", "w", ZIP_DEFLATED) as archive:
        archive.writestr("readings.csv", "meter")
    for path in (other, JUNE / "purpose.md"):
        assert "not an audit bundle" in vwem("verify", path, status=2).err
    with ZipFile(other, "w", ZIP_DEFLATED) as archive:
        archive.writestr("chain.txt", b"\n" * 2**22)
    assert "times its size" in vwem("verify", other, status=2).err
    monkeypatch.setitem(contents.MOST_BYTES, "events.txt", 1_000)
    assert "which is the limit" in vwem("verify", june, status=2).err


def test_export_refuses_an_empty_month_and_the_ledger_s_own_file(vwem, imported):
    assert "nothing to export" in vwem("export", "2030-01", vwem.folder / "none.zip", status=2).err
    vwem("export", MONTH, vwem.location, status=2)
    assert [path.name for path in vwem.folder.iterdir()] == ["ledger.db"]
    assert vwem.position() == imported.imported
