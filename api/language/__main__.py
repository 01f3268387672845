"""`python -m api.language` adds new templates to the catalogue, and drops those that are no longer used."""

from api.language.catalogue import PO_FILE
from api.language.extraction import translations, uses, write_catalogue

if __name__ == "__main__":
    known = translations()
    current = {use.entry: known.get(use.entry, "") for use in uses()}
    write_catalogue(current)
    print(f"{PO_FILE}: {len(current):,} entries, {sum(not words for words in current.values()):,} to translate.")
