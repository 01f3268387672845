"""Who may come in, and what each party may see."""
