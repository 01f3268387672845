"""Statements, payments, confirmations and disputes: the procedure that follows a settlement."""
