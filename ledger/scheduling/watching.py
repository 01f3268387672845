"""Gives a long run its clock."""

import time
from collections.abc import Callable

from domain.messages import Message
from projections.scheduling.solver.highs import TIME_LIMIT_S, Watch


def watch(limit_s: int | None = None, progress: Callable[[Message], None] = lambda _: None) -> Watch:
    """It starts now."""
    start = time.monotonic()
    return Watch(TIME_LIMIT_S if limit_s is None else limit_s, lambda: time.monotonic() - start, progress)
