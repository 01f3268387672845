"""The figures that are fixed before the month."""
