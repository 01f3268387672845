"""The figures that are fixed before the month, and the yearly steps of direct purchase."""
