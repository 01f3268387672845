"""The standard tables, long and wide, read from what the catalogue of facts says about them."""
