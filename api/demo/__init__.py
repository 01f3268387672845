"""A made-up market, and a story told on it."""
