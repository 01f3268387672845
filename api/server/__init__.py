"""Puts the HTTP API and the console in one application, and starts it."""
