"""A head that is signed and kept outside the database, which shows a rebuilt chain or a lost tail."""

from ledger.checkpoints.checkpoint import Anchors, Checkpoint

__all__ = ["Anchors", "Checkpoint"]
