"""Operating events, statements and deadlines: the steps before a month is issued."""
