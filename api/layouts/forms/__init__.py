"""Each form declared once. Statements are written from these layouts, and someone else's are read by them."""
