"""The most that is read. Each is far above real use, and input past it is refused before it fills memory."""

MB = 1_000_000

MAX_FILE_BYTES = 30 * MB
MAX_UNPACKED_BYTES = 150 * MB  # all the parts of a workbook
MAX_ROWS = 500_000  # of one table, not counting empty ones
MAX_COLUMNS = 16_384  # as in Excel
MAX_CELLS = 6_000_000  # of one table
MAX_TITLE_ROWS = 50  # above a header, not counting empty ones
MAX_PASSAGES = 16  # of one leg
MAX_MAGNITUDE = 1e12  # of any number; a sum of products of larger ones loses whole dollars

MAX_YAML_BYTES = 2 * MB
MAX_YAML_DEPTH = 20
MAX_YAML_VALUES = 500_000  # with aliases written out
