"""The HTTP API, and what it shares with the console: access, limits, errors and cached results."""
