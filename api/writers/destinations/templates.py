"""How a blank template is known. One that someone has filled in is a file of facts."""

from hashlib import sha256
from pathlib import Path

from api.writers.destinations.documents import workbook_title
from ledger.files.destination import FileKind

_WORKBOOK_TITLE = "vwem input tables"
_WORKBOOK_YEAR = 2026
_LARGEST_BYTES = 2**20
# The start of the SHA-256 of each CSV template that has been released. Add a template's when a release changes it.
_RELEASED = """
0da8edb9b7cc 0e7784b69c04 0f6fd113ee9b 102a05ef4b4e 16e634dab2ab 17c928b6c0ac 1e378adc6d97 227b81be4b7b 24d2811feadd
252b6da27f6b 2a8db87956d1 2bf33c3dc2d4 2d618304c11b 2dc8d7227994 2f9b328ffd94 2fc2fa1208f0 31cdb46b986a 3385ac12e3fb
39e5c6faedd7 3aa065f51986 4505618d3661 4a1695cb17a9 506f6c324209 5fa24052c9fb 6581663a2568 67e215835a5b 6e4c4a51fe1b
70571ed8c9b9 70af95cbf4af 72f75f9aabc2 74ca1d51325a 804667407fb0 80c75c361e64 83aae67313e7 8490a060878e 8992f0dee84a
8fdf34656d28 91c799496b81 a41adc6b0446 a4cefd3e81dc a77972d74199 a84f506cf215 ac3dd3d0a581 ae21b9189f90 aff1ca3a0f75
b9280316ce10 badb20689ff7 c062190b16f7 c7cb06b0fbf6 cba7e89e3c2e cf1c29af0ac6 cfa414e14cde d6c6cff8a0d0 d9e42707aac1
dd9bd6daa50d e4d644299ff4 e766cffa42af e8ccc17769f3 ee290c8a94ea f2316926e328 f25223ac6610 f7af908caf9b fe7577666706
"""


def template_kind(blank: bytes) -> FileKind:
    def recognises(path: Path) -> bool:
        if path.suffix == ".xlsx":
            return workbook_title(path, _WORKBOOK_YEAR) == _WORKBOOK_TITLE
        if path.stat().st_size > _LARGEST_BYTES:
            return False
        content = path.read_bytes()
        return content == blank or sha256(content).hexdigest()[:12] in _RELEASED.split()

    return FileKind("a blank template", recognises)
