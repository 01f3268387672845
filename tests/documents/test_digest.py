"""Signed acceptances outlive releases, so the bytes behind a statement's digest are spelt out here."""

import hashlib
import struct

from tests.documents.sunny import sunny


def test_the_digest_is_of_the_partys_own_periods_and_then_its_charges(vwem, ledger):
    sunny(vwem, days=["2026-09-05"])
    # qmq, then qc, qout, qdu, qbp and qcon, then qsmp and rsmp, then the nine other payments
    hourly = [100, 0, 0, 0, 0, 0, 100, 100_000, *[0] * 9]
    periods = b'["plant_periods", "2026-09-05", "SUN"]' + b"".join(struct.pack("<q", value) * 24 for value in hourly)
    charges = b'[["SUN-CO", "SB", "SUN"], [["rsmp", 2400000]]]'
    assert ledger.statement("2026-09-05", "SUN").figures_digest == hashlib.sha256(periods + charges).hexdigest()
    assert ledger.statement("2026-09-05", "SB").figures_digest == hashlib.sha256(charges).hexdigest()
