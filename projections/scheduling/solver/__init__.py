"""Linear programmes on HiGHS, with no word of the market."""
