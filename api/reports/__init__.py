"""What the audit's commands read and write: others' figures, JSON, and reports to file."""
