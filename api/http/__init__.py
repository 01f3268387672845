"""The HTTP API: a door that turns a request into one call of a task, and its result into JSON."""
