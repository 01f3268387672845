"""A slow, plain model of settlement in exact fractions, one period at a time.

It shares no code with the product and was written from the rules, so that the two can check each other.
It settles under either engine version: `corrected` marks each rule that the second has otherwise.
It reads clean standard tables named `<table>.csv`, and validates nothing.
"""

from tests.model.exact import MissingFactError
from tests.model.settlement import dispatch, settle

__all__ = ["MissingFactError", "dispatch", "settle"]
