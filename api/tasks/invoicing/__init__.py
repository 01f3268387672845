"""Issuing a month, and the documents that go out."""
