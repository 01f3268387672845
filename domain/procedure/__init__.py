"""What the life cycles share: deadlines with their articles, the timetable, and dates that run forward."""
