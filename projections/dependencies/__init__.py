"""The one answer to "which results can this event change?": `kinds` by kind, `reach` in days, `months` in invoices."""
