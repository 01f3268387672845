"""What statements and invoices say: one party's figures, and where each statement stands."""
