"""What is left out of text wherever a person reads it."""

# These reorder the letters around them, so that GEN could read as NEG.
_DIRECTION_CONTROLS = dict.fromkeys([0x061C, 0x200E, 0x200F, *range(0x202A, 0x202F), *range(0x2066, 0x206A)])


def in_reading_order(text: str) -> str:
    return text if text.isascii() else text.translate(_DIRECTION_CONTROLS)
