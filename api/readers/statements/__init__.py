"""Someone else's statement, read for checking."""
