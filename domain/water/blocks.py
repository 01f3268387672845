"""A week's five load blocks (C16 App. I Art. 19)."""

import numpy as np

from domain.exact import Ints

WEEK_MINUTES = 7 * 24 * 60
BLOCK_MINUTES: Ints = np.array([5, 15, 30, 30, 20], np.int64) * WEEK_MINUTES // 100
BLOCKS = len(BLOCK_MINUTES)


def minutes_in_blocks(load_kw: Ints, period_minutes: Ints) -> Ints:
    """Period by block. The highest load comes first, ties go by time, and a period on an edge is split."""
    order = np.argsort(-load_kw, kind="stable")
    ends = np.empty_like(period_minutes)
    ends[order] = np.cumsum(period_minutes[order])
    edges = np.cumsum(BLOCK_MINUTES)
    starts = np.maximum((ends - period_minutes)[:, None], edges - BLOCK_MINUTES)
    minutes: Ints = np.maximum(np.minimum(ends[:, None], edges) - starts, 0)
    return minutes
