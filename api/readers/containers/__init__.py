"""From paths and bytes to grids of cells."""
