"""Checks on meter data, and estimates for readings that are missing."""
