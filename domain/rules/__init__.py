"""The settlement rules, as pure functions on arrays with a row for each unit or party and a column for each period.

Energy is in kWh, power in kW, money in đồng; prices and factors are in millionths. C45 is Circular 45/2018/TT-BCT,
D13 is Decision 13/QĐ-ĐTĐL, C16 and C29 are Circulars 16/2025 and 29/2026, N57 is Decree 57/2025, and D23 is
Decision 23/2012.
"""
