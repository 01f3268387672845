"""Tasks that only the command line has, since each works on this computer itself."""
