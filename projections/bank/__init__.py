"""Matches the lines of a bank statement to invoices. A wrong match is worse than none."""
