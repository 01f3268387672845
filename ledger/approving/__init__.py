"""Nobody approves what they did not see: the guard, and what an import and an issue look like to whoever approves."""
