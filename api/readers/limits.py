"""How much one import may hold. A national month is about 140 MB and 2.4 million rows."""

MOST_FILE_BYTES = 2**30
MOST_IMPORT_BYTES = 2 * 2**30  # all files together, unpacked
MOST_FILES = 300_000  # a national month is 24,000 daily meter files
MOST_ZIP_DEPTH = 3
MOST_ROWS = 20_000_000  # in one table, with ranges of periods counted in full
MOST_RECORDS = 1_000_000  # in a table that is not a series, or a series by time
MOST_MATRIX_CELLS = 5_000_000  # in a sheet of days against periods
MOST_COLUMNS = 1_000
MOST_LINE_BYTES = 2**20
MOST_WORKBOOK_CELLS = 30_000_000  # each sheet counted up to its furthest value
MOST_ROWS_ABOVE_HEADER = 50
MOST_PROBLEMS = 200  # reading stops after this many
