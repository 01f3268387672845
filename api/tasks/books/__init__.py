"""A participant's own books: what its finance team reads, exports and records."""
