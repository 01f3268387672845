"""What changed between two positions, for whom, and which facts caused it."""
