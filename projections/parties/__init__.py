"""One party's own view of the market: what each forward contract earns, and what its ledger may not invoice."""
