"""Documents for people: one format-neutral model, the forms that fill it, and a writer for each format."""
