"""How an earlier output of each kind is known, so that nothing else is written over."""
