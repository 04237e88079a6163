"""How large a file may be. Below these limits time and memory grow in proportion."""

MOST_BYTES = 50 * 2**20
MOST_UNPACKED_BYTES = 200 * 2**20
MOST_ROWS = 1_000_000
MOST_LINES = 2 * MOST_ROWS + 10_000  # with titles and empty lines
MOST_REWRITTEN_ROWS = 100_000  # in a sheet with complex numbers, or with frequencies as headers
MOST_COLUMNS = 1000
MOST_CELLS = 25_000_000
MOST_TABLES = 2000
MOST_MEASUREMENTS = 2000
MOST_INTERRUPTIONS = 5000
LONGEST_LINE = 100_000

_SPLIT = "Split the file, or export only what you need."
TOO_MANY_BYTES = f"The file is larger than the limit of {MOST_BYTES // 2**20} MB. {_SPLIT}"
TOO_MANY_ROWS = f"The file has more than the limit of a million rows. {_SPLIT}"
TOO_MANY_COMPLEX_ROWS = (
    f"A table of complex numbers has more than the limit of {MOST_REWRITTEN_ROWS:,} rows. "
    "Give the real and the imaginary part a column each."
)
TOO_MANY_COLUMNS = f"A table is wider than the limit of {MOST_COLUMNS:,} columns. {_SPLIT}"
TOO_MANY_TABLES = f"The file has more than the limit of {MOST_TABLES:,} tables. {_SPLIT}"
TOO_MANY_MEASUREMENTS = (
    f"The file has more than the limit of {MOST_MEASUREMENTS:,} measurements. {_SPLIT}"
)
TOO_MANY_INTERRUPTIONS = (
    f"Text interrupts the numbers more often than the limit of {MOST_INTERRUPTIONS:,} times. "
    "Remove the lines that are not data."
)
TOO_MANY_HEADERS = f"The file has too many different headers to search through. {_SPLIT}"
TOO_LONG_A_LINE = (
    f"A line is longer than the limit of {LONGEST_LINE:,} characters. "
    "Save the table with one point on each line."
)

LIMITS = "Up to 50 MB a file, 200 MB for an unpacked workbook and a million rows."
EXPECTED = (
    "An instrument's export, a workbook or a text table with frequency, G′ and G″ "
    "(rad/s and Pa if it has no header)."
)
EXPECTED_REFERENCE = "A table of time and G(t), or of time, stress and strain (s and Pa)."
