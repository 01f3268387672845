"""Facts in, tables out. Nothing here writes anything or reads the clock."""
