"""What is doubtful in the outage log and the operating events."""
