"""An auditor's working papers: a party's figures worked again from their inputs, and a sample traced to its sources."""
