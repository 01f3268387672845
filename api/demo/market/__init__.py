"""A made-up market of any size, written as the standard input tables.

Everything is a function of the size, the seed and the day, so spans written apart fit together in one ledger.
"""

from api.demo.market.fleet import DEMO, DEMO_COAL_UNIT, NATIONAL, MarketSize
from api.demo.market.trading import Stop
from api.demo.market.writing import write_market

__all__ = ["DEMO", "DEMO_COAL_UNIT", "NATIONAL", "MarketSize", "Stop", "write_market"]
