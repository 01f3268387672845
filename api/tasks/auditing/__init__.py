"""Auditing a ledger or a bundle, and comparing two positions."""
