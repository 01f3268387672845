"""Result tables as CSV."""
