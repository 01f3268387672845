"""The facts that users record. A `Record` is one row of a table; a `Sheet` is one subject's day."""
