"""Official letters (công văn), as Word files and PDF."""
