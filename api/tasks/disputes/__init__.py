"""The tasks of a dispute: its steps, its case, and the case file."""
