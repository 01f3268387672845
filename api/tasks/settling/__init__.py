"""Settling a span, and its result tables."""
