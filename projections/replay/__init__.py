"""Replays a month's issued documents from the facts of their own positions, and compares."""

from projections.replay.issues import FAILURES, Issues
from projections.replay.month import replay_month
from projections.replay.results import Drift, Fault, MonthReplay, Revision

__all__ = ["FAILURES", "Drift", "Fault", "Issues", "MonthReplay", "Revision", "replay_month"]
