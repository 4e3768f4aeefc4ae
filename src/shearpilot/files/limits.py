"""How large a file may be. Each limit is well above real use."""

MAX_FILE_BYTES = 300_000_000
MAX_UNZIPPED_BYTES = 500_000_000
MAX_ZIP_MEMBERS = 5_000
MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
MAX_SHEET_CELLS = 30_000_000
MAX_LINE_CHARACTERS = 100_000
MAX_TEXT_ROWS = 20_000  # rows in one run that are not readings
MAX_HEADER_SEARCHES = 500  # in vain, before a sheet's first table
MAX_BLOCKS = 20_000  # runs of readings between titles, repeated headings and remarks
MAX_CURVES = 500
MIN_POINTS = 5
