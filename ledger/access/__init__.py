"""Who someone is: access tokens, and keys to sign with."""
