"""Series as people keep them: days against periods, times down a column, or a bare column.

Such a file may leave unsaid which series it is, whose, for which day, or in what unit. `asking.py` asks.
"""
