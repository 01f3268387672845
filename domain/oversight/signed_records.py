"""A party's answer to a record that the operator published to it (C45 Art. 78; D13 Art. 34(3), 55(2))."""

import json
from typing import Literal

from domain.statements import StatementAccepted, StatementObjectedTo

SignedKind = Literal["meter-record", "qc-record", "events"]
ANSWERS = "record_answers"


class RecordAccepted(StatementAccepted):
    KIND = ANSWERS

    report: SignedKind
    party: str  # whose record it is: the participant, or one of its plants

    def key(self) -> str:
        return f"{self.report}|{self.span}|{self.party}"

    def signed_text(self) -> bytes:
        """It names the record, so that the signature cannot be shown for a statement."""
        parts = [self.report, self.span, self.party, self.participant, str(self.on), self.figures_digest]
        return json.dumps(parts, separators=(",", ":")).encode()


class RecordObjectedTo(StatementObjectedTo):
    KIND = ANSWERS

    report: SignedKind
    party: str

    def key(self) -> str:
        return f"{self.report}|{self.span}|{self.party}"
