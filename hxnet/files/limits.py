"""Limits on input files. Each is far above real use, and makes the refusal of a wrong file quick."""

MAX_DOCUMENT_BYTES = 64 * 2**20
"""A scenario file. A network of 100,000 units takes about 10 MB."""

MAX_NESTING = 50
"""Levels of mappings and lists. A split within a split adds four."""

MAX_ALIASED_VALUES = 5_000_000
"""Values that the YAML aliases of one file stand for, all told."""

MAX_TABLE_BYTES = 2**30
"""A CSV file, or the unpacked contents of a workbook."""

MAX_LINE_CHARACTERS = 2**20
"""One line of a CSV file."""

MAX_TITLE_ROWS = 50
"""Filled rows above the header of a table."""
