"""Payments, confirmations, disputes and their deadlines: the procedure that follows a settlement."""
