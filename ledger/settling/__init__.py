"""Working out, explaining and comparing figures. Nothing here records anything."""
