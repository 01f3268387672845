"""From the files on a party's desk to a verdict on its statement, and a letter."""
