"""The schedule of a day, or of its next periods. Floats stay in here: what leaves is rounded once."""
