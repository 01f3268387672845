"""The procedure that follows a settlement: payments, confirmations, disputes and the calendar."""
