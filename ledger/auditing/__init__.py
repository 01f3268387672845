"""The ledger as evidence: its log, its chain, its copies and the replay of what it issued."""
