"""What one cell means: a number, a date, a word or an id, however it was typed."""
