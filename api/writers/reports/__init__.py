"""Reports for a person to sign and file."""
