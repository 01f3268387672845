"""Finds other parties' names in an answer, whatever its format."""

import io
import re
import zipfile

from pypdf import PdfReader


def text_of(response):
    content = response.content
    if content.startswith(b"%PDF"):
        return "".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as packed:
            return "".join(packed.read(name).decode(errors="replace") for name in packed.namelist())
    return response.text


def foreign_names(market, plant):
    """Units, meters and contracts are named after their plants. Participants' ids, CT-…, are public."""
    others = "|".join(name for name in market.column("plants", "plant") if name != plant)
    pattern = re.compile(rf"(?<!CT-)(?:{others})|CT-(?:{others})-[0-9]+|M-DL-|M-KH-")
    return lambda response: set(pattern.findall(text_of(response)))
