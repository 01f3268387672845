"""An auditor's workbooks: the working papers, whose results are live formulas, and the sample."""
