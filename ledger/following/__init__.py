"""The ledger as other programs read it: its facts as tables, and its events in order."""
