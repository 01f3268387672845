"""A head held outside shows what the chain alone cannot."""

import json

import pytest

from domain.errors import Refusal
from ledger.access import signing
from tests.audit.ledgers import READING, Database, faults


def test_a_ledger_that_has_grown_still_agrees(vwem, imported):
    vwem("checkpoint", file := vwem.folder / "early.json", "--key", imported.folder / "operator.key", "--as-of", 100)
    found = vwem("audit", "--json", "--checkpoint", file).json()
    assert found["anchored"] == 100
    assert "who signed was not checked" in found["notes"][0]


def test_a_rebuilt_chain_passes_alone_and_is_located_by_the_checkpoint(vwem, imported):
    database = Database(vwem)
    database.edit(position := database.find(READING), b"25000", b"25001")
    database.rebuild_chain()
    vwem("audit")
    (first, check), _ = faults(vwem("audit", "--json", *imported.signed(), status=1))
    assert check == "checkpoint"
    assert position - 4 < first <= position  # a mark in every hundredth of some 380 positions


def test_a_tail_cut_cleanly_passes_alone_and_is_located_by_the_checkpoint(vwem, adjusted):
    Database(vwem).cut_after(adjusted.issued)
    vwem("audit")
    assert faults(vwem("audit", "--json", *adjusted.signed(), status=1)) == [(adjusted.issued + 1, "checkpoint")]


def test_the_head_on_an_invoice_serves_too(vwem, imported):
    head = vwem("head", "--json").json()
    held = f"{head['position']}:{head['hash']}"
    assert vwem("audit", "--json", "--expect", held).json()["anchored"] == imported.imported
    Database(vwem).cut_after(300)
    assert faults(vwem("audit", "--json", "--expect", held, status=1)) == [(301, "checkpoint")]


def test_a_checkpoint_signed_with_another_key(vwem, imported):
    vwem("keygen", key := vwem.folder / "other.key")
    vwem("checkpoint", file := vwem.folder / "other.json", "--key", key)
    assert "another key" in vwem("audit", "--checkpoint", file, *imported.signed()[2:], status=1).out


@pytest.mark.parametrize("change", [{"position": 5}, {"marks": []}, {"signed_at": "2020-01-01T00:00:00+00:00"}])
def test_an_altered_checkpoint(vwem, imported, change):
    signed = json.loads((imported.folder / "checkpoint.json").read_text(encoding="utf-8"))
    (file := vwem.folder / "altered.json").write_text(json.dumps(signed | change), encoding="utf-8")
    assert "does not match its signature" in vwem("audit", "--checkpoint", file, status=1).out


def test_files_of_the_wrong_kind_are_refused(vwem, imported):
    key, checkpoint = imported.folder / "operator.key", imported.folder / "checkpoint.json"
    assert "not a checkpoint" in vwem("audit", "--checkpoint", key, status=2).err
    assert "not an Ed25519 public" in vwem("audit", "--checkpoint", checkpoint, "--public-key", key, status=2).err
    assert "not an Ed25519 private" in vwem("checkpoint", vwem.folder / "c.json", "--key", checkpoint, status=2).err
    assert "not a head" in vwem("audit", "--expect", "12", status=2).err


def test_a_key_is_never_overwritten(vwem):
    printed = vwem("keygen", key := vwem.folder / "k").out.strip()
    vwem("keygen", key, status=2)
    assert signing.sign(key.read_bytes(), "test", b"").public_key == printed


def test_a_signature_holds_for_one_purpose_and_needs_the_passphrase():
    keys = signing.new_key("mật khẩu")
    signed = signing.sign(keys.private, "acceptance", b"text", "mật khẩu")
    assert signed.public_key == signing.public_key(keys.public)
    assert signing.is_signed(signed, "acceptance", b"text")
    assert not signing.is_signed(signed, "checkpoint", b"text")
    for wrong in ("", "mat khau"):
        with pytest.raises(Refusal, match="passphrase"):
            signing.sign(keys.private, "acceptance", b"text", wrong)
