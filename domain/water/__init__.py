"""What water values are worked from, and what is recorded of a simulation: all in whole numbers."""
