"""An amount of đồng in Vietnamese words, as an invoice must carry it."""

_DIGITS = ("không", "một", "hai", "ba", "bốn", "năm", "sáu", "bảy", "tám", "chín")
_BILLION = 10**9


def in_words(dong: int) -> str:
    words = _whole(abs(dong)) or ["không"]
    return " ".join([*(["âm"] if dong < 0 else []), *words, "đồng"]).capitalize()


def _whole(number: int) -> list[str]:
    """There is no word above tỷ, so the count of billions is itself read as a number."""
    billions, rest = divmod(number, _BILLION)
    words = [*_whole(billions), "tỷ"] if billions else []
    for group, scale in ((rest // 10**6, ["triệu"]), (rest // 1000 % 1000, ["nghìn"]), (rest % 1000, [])):
        if group:
            words += [*_three_digits(group, leading=not words), *scale]
    return words


def _three_digits(group: int, leading: bool) -> list[str]:
    """Only the group that leads a number drops its empty hundreds."""
    hundreds, tens, ones = group // 100, group // 10 % 10, group % 10
    words = [_DIGITS[hundreds], "trăm"] if hundreds or not leading else []
    if tens:
        words += ["mười"] if tens == 1 else [_DIGITS[tens], "mươi"]
    elif ones and words:
        words.append("lẻ")
    if ones:
        words.append("mốt" if ones == 1 and tens > 1 else "lăm" if ones == 5 and tens else _DIGITS[ones])
    return words
