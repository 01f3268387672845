"""Oversight: who is in the market, what is reported, and whether the market is fair."""
