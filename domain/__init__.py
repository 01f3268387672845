"""The market's facts, exact numbers, rules and life cycles. No SQL, files, HTTP or clock."""
