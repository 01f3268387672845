"""A bank statement, as Vietnamese banks export it."""
