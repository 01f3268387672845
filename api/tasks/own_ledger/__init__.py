"""One party's own money, and its forward contracts."""
