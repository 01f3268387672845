"""One file with a month's events, the events that reach into it, and the whole chain's headers."""
