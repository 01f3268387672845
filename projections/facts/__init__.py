"""The facts in force at a position of the ledger."""
