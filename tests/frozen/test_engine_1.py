"""Two more ledgers, and a bundle, that the first release wrote. They are never made again.

A gas plant meters 2,000 kWh an hour against a Qc of 5,000. SMP is 900 and the contract price 1,000, so an hour earns
500,000 đ under the contract, and 300,000 đ less while an outage cuts Qc to the meter. Its one bid, of 20 May 2019, is
the default for June and July.

- The unit is out from 27 June, 10:00, to 2 July, 10:00. Qc is cut for 13 hours of June and 34 of July.
- A boiler is out for 97 hours in July. Version 1 cuts the last 24. Version 2 cuts none: the plant burns no coal.

The other ledger holds three adjustments of Qc in 2021: one signed by one party, one rejected and one annulled.
"""

import shutil
from datetime import date
from pathlib import Path

import pytest

from ledger import Ledger, verify

HERE = Path(__file__).parent
HOUR, CUT = 500_000, 300_000
NOT_IN_THE_FIRST = {
    "GasShortageAnnounced", "RequestCarriedOut", "AdjustmentOffset", "EventWithdrawn",
    "EventReviewOpened", "EventReviewClosed", "QcAdjustmentProposed", "QcAdjustmentSigned", "QcAdjustmentApproved",
    "QcAdjustmentRejected", "QcAdjustmentAnnulled",
}  # fmt: skip


@pytest.fixture
def frozen(tmp_path):
    return lambda name: Ledger(shutil.copy(HERE / f"format-1-{name}.db", tmp_path))


def test_they_hold_the_other_types_of_event(frozen):
    types = set()
    for name in ("outages", "plans"):
        with frozen(name) as ledger:
            types |= {type(ledger.event(at).event).__name__ for at in range(1, ledger.head().position + 1)}
    assert types >= NOT_IN_THE_FIRST


def test_the_adjustments_of_qc_stand(frozen):
    with frozen("plans") as ledger:
        assert [each.status for each in ledger.qc_adjustments()] == ["approved", "rejected", "annulled"]
        assert ledger.audit().passed


def test_the_audit_names_the_month_that_a_corrected_rule_changes(frozen):
    with frozen("outages") as ledger:
        audit = ledger.audit("2019-07")
        assert ledger.invoice("GEN-000001").lines["rc"] == 720 * HOUR - 13 * CUT
        assert ledger.invoice("GEN-000003").lines["rc"] == 744 * HOUR - (34 + 24) * CUT
    assert audit.passed
    assert [share.net for share in audit.months[0].drift.rules if share.lines] == [24 * CUT]


def test_issuing_again_adjusts_by_the_corrected_rule(frozen):
    with frozen("outages") as ledger:
        (adjustment,) = ledger.issue("2019-07", date(2019, 9, 1)).invoices
        (cause,) = adjustment.causes
        assert (adjustment.engine_version, adjustment.lines, cause.amount) == (2, {"rc": 24 * CUT}, 24 * CUT)
        assert "boiler" in cause.reason and "Art." in cause.reason
        assert ledger.explain_invoice("GEN-000003", "rc").value == 744 * HOUR - (34 + 24) * CUT


def test_a_bundle_that_reaches_back_for_an_outage_and_a_default_bid_verifies():
    found = verify(HERE / "format-1-outages.zip")
    assert found.passed and [each.agrees for each in found.months[0].revisions] == [True]
