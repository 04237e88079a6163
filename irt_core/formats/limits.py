"""How large a file may be. Below these limits time and memory grow in proportion."""

MOST_BYTES = 50 * 2**20
MOST_UNPACKED_BYTES = 200 * 2**20
MOST_ROWS = 1_000_000
MOST_COLUMNS = 1000
MOST_CELLS = 25_000_000
MOST_TABLES = 2000

LIMITS = "Up to 50 MB a file, 200 MB for an unpacked workbook and a million rows."
EXPECTED = (
    "An instrument's export, a workbook or a text table with frequency, G′ and G″ "
    "(rad/s and Pa unless it says otherwise)."
)
EXPECTED_REFERENCE = "A table of time and G(t), or of time, stress and strain (s and Pa)."
