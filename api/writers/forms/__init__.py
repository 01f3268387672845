"""Each form, as a function from a projection to a document."""
