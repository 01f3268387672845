"""Preliminary, accepted or objected to, then final; and what a printed statement says of each."""

import re

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from tests.documents.reading import beside, scenario, sheets, statement, text
from tests.documents.sunny import DAYS, correct, record, sunny

DAY = "2026-09-05"
PUBLISH = ("publish", DAY, "--date", "2026-09-09")
ACCEPT = ("accept", DAY, "--by", "SUN-CO", "--date", "2026-09-10")
OBJECT = ("object", DAY, "--by", "SUN-CO", "--reason", "Period 1 is low", "--date", "2026-09-10")
FINALISE = ("finalise", DAY, "--date", "2026-09-11")


def status(vwem, span=DAY, party="SUN", *options):
    return beside(sheets(statement(vwem, span, party, *options))["Summary"], "Status")[0]


def listed(vwem, span=DAY):
    return {
        one["participant"]: (one["status"], one["revision"])
        for one in vwem("statements", "list", span, "--json").json()
    }


def test_a_day_goes_from_draft_to_final_through_an_objection(vwem):
    assert status(sunny(vwem)) == "Draft, not published"
    vwem("statements", *PUBLISH)
    assert status(vwem) == "Preliminary, revision 1, of 2026-09-09"
    vwem("statements", *OBJECT)
    assert listed(vwem) == {"SB": ("preliminary", 1), "SUN-CO": ("objected", 1)}
    assert "Objected to on 2026-09-10: Period 1 is low" in text(statement(vwem, DAY, "SUN"))
    correct(vwem, 60)
    vwem("statements", "publish", DAY, "--date", "2026-09-10")
    vwem("statements", *ACCEPT)
    assert listed(vwem) == {"SB": ("preliminary", 2), "SUN-CO": ("accepted", 2)}
    vwem("statements", *FINALISE)
    said = text(statement(vwem, DAY, "SUN"))
    assert "Final, revision 1, of 2026-09-11" in said and "Accepted on 2026-09-10" in said and "2410000" in said
    correct(vwem, 70)
    vwem("statements", "finalise", DAY, "--for", "SUN", "--date", "2026-09-20")
    assert listed(vwem) == {"SB": ("final", 1), "SUN-CO": ("final", 2)}
    assert "Accepted" not in text(statement(vwem, DAY, "SUN"))
    vwem("audit")


def test_changed_figures_are_never_printed_as_the_published_ones(vwem):
    sunny(vwem)("issue", "2026-09", "--date", "2026-10-15")
    assert listed(vwem, "2026-09") == {"SB": ("final", 1), "SUN-CO": ("final", 1)}
    assert status(vwem, "2026-09") == "Final, revision 1, of 2026-10-15"
    correct(vwem, 60)
    said = text(statement(vwem, "2026-09", "SUN"))
    assert "Draft, not published" in said and "72010000" in said
    as_issued = text(statement(vwem, "2026-09", "SUN", "--as-of", re.search(r"as of position (\d+)", said)[1]))
    assert "Final, revision 1" in as_issued and "72000000" in as_issued
    vwem("issue", "2026-09", "--date", "2026-10-20")
    assert status(vwem, "2026-09") == "Final, revision 2, of 2026-10-20"
    record(vwem, other_charges=["charge,plant,month,kind,amount", "F1,SUN,2026-09,fee,1"])
    assert status(vwem, "2026-09") == "Draft, not published"


def test_a_correction_to_someone_elses_figures_leaves_a_statement_final(vwem):
    scenario(vwem, "corrected-meter-reaches-everyone")("issue", "2026-09", "--date", "2026-10-15")
    record(
        vwem,
        "--reason",
        "Read again",
        meter_readings=["meter,date,interval,export_kwh,import_kwh", "M-PC,2026-09-15,1,0,99000"],
    )
    assert status(vwem, "2026-09", "COAL").startswith("Final")
    assert status(vwem, "2026-09", "PC").startswith("Draft")


@pytest.mark.parametrize(
    ("before", "step", "why"),
    [
        ((), ACCEPT, "has not been published"),
        ((), FINALISE, "before a preliminary one"),
        ((), ("publish", DAY, "--date", DAY), "trading has not ended"),
        ((), ("publish", "2026-09-05..2026-09-06"), "neither one day nor one month"),
        ((), ("finalise", "2026-09"), "use `vwem issue`"),
        ((PUBLISH,), PUBLISH, "no figure has changed"),
        ((PUBLISH,), (*ACCEPT[:-1], "2026-09-08"), "its last step is dated 2026-09-09"),
        ((PUBLISH,), ("accept", DAY, "--by", "SUN"), "give --by SUN-CO"),
        ((PUBLISH,), ("object", DAY, "--by", "SUN-CO", "--reason", " "), "needs a reason"),
        ((PUBLISH, ACCEPT), ("finalise", DAY, "--date", "2026-09-10"), "SB for 2026-09-05 cannot be final"),
        ((PUBLISH, ACCEPT), ACCEPT, "accepted already"),
        ((PUBLISH, ACCEPT), OBJECT, "open a dispute"),
        ((PUBLISH, OBJECT), OBJECT, "for that reason"),
        ((PUBLISH, FINALISE), (*OBJECT[:-1], "2026-09-12"), "final since 2026-09-11"),
        ((PUBLISH, FINALISE), ("publish", DAY), "final already"),
    ],
)
def test_an_illegal_move_is_refused_with_its_reason(vwem, before, step, why):
    sunny(vwem, days=DAYS if "2026-09" in step else [DAY])
    for earlier in before:
        vwem("statements", *earlier)
    position = vwem.position()
    assert why in vwem("statements", *step, status=2).err
    assert vwem.position() == position


def register(vwem, public_key, valid_from="2026-01-01"):
    record(vwem, signing_keys=["participant,valid_from,public_key", f"SUN-CO,{valid_from},{public_key}"])


def test_an_acceptance_is_signed_only_by_the_key_in_force(vwem):
    keys = [vwem.folder / name for name in ("old.pem", "new.pem")]
    old, new = (re.search("[0-9a-f]{64}", vwem("keygen", key).out)[0] for key in keys)
    sunny(vwem)("statements", *PUBLISH)
    assert "no public key in force" in vwem("statements", *ACCEPT, "--key", keys[0], status=2).err
    register(vwem, old)
    register(vwem, new, "2026-09-10")
    assert "not that of SUN-CO's key" in vwem("statements", *ACCEPT, "--key", keys[0], status=2).err
    vwem("statements", *ACCEPT)
    vwem("statements", *ACCEPT, "--key", keys[1])
    said = text(statement(vwem, DAY, "SUN", ending="pdf"))
    assert "Accepted and signed on 2026-09-10" in said and new in said


def test_a_party_can_sign_the_issued_month_elsewhere_from_what_is_printed(vwem):
    key = Ed25519PrivateKey.generate()
    register(sunny(vwem), key.public_key().public_bytes_raw().hex())
    vwem("issue", "2026-09", "--date", "2026-10-15")
    (digest,) = beside(sheets(statement(vwem, "2026-09", "SUN"))["Summary"], "Content digest")
    signature = key.sign(f'vwem acceptance 1\n["2026-09","SUN-CO","2026-10-16","{digest}"]'.encode()).hex()
    accept = "statements", "accept", "2026-09", "--by", "SUN-CO", "--signature", signature, "--date"
    vwem(*accept, "2026-10-17", status=2)
    vwem(*accept, "2026-10-16")
    assert vwem("statements", "list", "2026-09", "--for", "SUN", "--json").json()[0]["signed"]
