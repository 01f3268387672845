"""What a schedule is worked from, and what is published: all in whole numbers."""
