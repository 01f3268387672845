"""Working schedules out, publishing them, and checking those on record."""
