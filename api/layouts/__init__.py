"""Each table and official form, declared once for reading and for writing."""
