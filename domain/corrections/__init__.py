"""What each engine version corrects, by subject. A subject's record has the first version's rules as its defaults."""
