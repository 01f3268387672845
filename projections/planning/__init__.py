"""Planning figures worked from the plans in force, and compared with the figures on record."""
