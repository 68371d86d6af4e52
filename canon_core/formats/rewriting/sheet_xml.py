"""The rows and cells in the XML of an .xlsx sheet."""

import re

ANY = r"(?:\w+:)?"  # a namespace's prefix
ROW = re.compile(rf"<({ANY})row\b([^>]*?)(?:/>|>(.*?)</\1row>)", re.DOTALL)
CELL = re.compile(rf"<({ANY})c\b([^>]*?)(?:/>|>.*?</\1c>)", re.DOTALL)
PLACE = re.compile(r"""(\sr=["']([A-Z]*))([0-9]+)""")
EXTENT = re.compile(rf"<{ANY}dimension\b[^>]*/>")


def row_number(attributes: str, previous: int) -> int:
    found = PLACE.search(attributes)
    return int(found[3]) if found else previous + 1
