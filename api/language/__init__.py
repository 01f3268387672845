"""The Vietnamese catalogue, and numbers and dates in either language."""
