"""Balances, journals, disputes, confirmations and deadlines, worked from the events up to a position."""
