"""Tells a legacy code page by whether the text reads as words in it. Where that leaves doubt, the user is asked."""

import re
from collections.abc import Callable
from contextlib import suppress

from gsched.core.errors import InputError

SAMPLE_BYTES = 2**16
SURE, CLEAR_LEAD = 0.7, 0.1  # shares of characters that are common in a script
# A few accented letters cannot tell these apart, so the commonest that reads as words wins.
LATIN = ("cp1252", "mac_roman", "cp1250", "cp850")
_JOINERS = "\u00b4\u2013\u2014\u2019·\u00a0"  # signs that may stand between two letters
_STANDALONE = "€£°µ²³§©®±½¼¾º\u00d7\u2018\u201c\u201d\u201e…•«»¿¡"
_SIGNS = _JOINERS + _STANDALONE


def _first_byte_in(encoding: str, *ranges: tuple[int, int]) -> Callable[[str], bool]:
    """The common characters of an East Asian code page lie in a few ranges of first bytes."""

    def is_common(char: str) -> bool:
        code = char.encode(encoding, errors="ignore")
        return len(code) == 2 and any(low <= code[0] <= high for low, high in ranges)

    return is_common


def _among(letters: str) -> Callable[[str], bool]:
    return lambda char: char.lower() in letters


SCRIPTS = {
    "gbk": _first_byte_in("gb2312", (0xA1, 0xA1), (0xA3, 0xA3), (0xB0, 0xD7)),
    "cp932": _first_byte_in("cp932", (0x81, 0x83), (0x88, 0x98)),
    "big5": _first_byte_in("big5", (0xA1, 0xA1), (0xA4, 0xC6)),
    "cp949": _first_byte_in("euc_kr", (0xB0, 0xC8)),
    "cp1251": _among("оеаинтсрвлкмдпуяызьбгчі"),
    "cp1253": _among("αοιετσνηυρπκμλςάέίόήύώγδ"),
    "cp1255": _among("יוהלארתבמשנדחקעםפכסה"),
    "cp1256": _among("اليمونرتبةعدسفهكقحأجش"),
}


def reads_as_latin(text: str) -> bool:
    """Whether accented letters stand among plain ones in a word's usual case, and signs stand alone."""
    runs = [run for run in re.findall(r"[A-Za-z\x80-\U0010ffff]+", text) if not run.isascii()]
    return 10 * sum(not _is_latin_word(run) for run in runs) <= len(runs) - 1 or not runs


def _is_latin_word(run: str) -> bool:
    if re.search(f"[{_STANDALONE}][^ -~{_JOINERS}]|[^ -~{_JOINERS}][{_STANDALONE}]|[a-z][{_STANDALONE}][a-z]", run):
        return False
    return all(
        word.isalpha()
        and (len(word) == 1 or 3 * len(re.findall("[A-Za-z]", word)) >= len(word))
        and (word.isupper() or all(char.isascii() or not char.isupper() for char in word[1:]))
        for word in re.findall(f"[^{_SIGNS}]+", run)
    )


def guess_code_page(data: bytes, where: str) -> str:
    lines = [line for line in data.splitlines() if not line.isascii()]
    sample, texts = b"\n".join(lines[: max(1, SAMPLE_BYTES // max(map(len, lines)))]), {}
    for encoding in (*LATIN, *SCRIPTS):
        with suppress(UnicodeDecodeError):
            texts[encoding] = sample.decode(encoding)
    if latin := next((name for name in LATIN if name in texts and reads_as_latin(texts[name])), None):
        return latin
    scores = {name: _score(name, texts[name]) for name in SCRIPTS if name in texts}
    if scores.get("cp949") == 1 and len(set(re.findall("[\uac00-\ud7a3]", texts["cp949"]))) >= 10:
        return "cp949"  # Hangul lies within the common Chinese characters, but so many would not by chance
    ranked = sorted(scores, key=lambda name: -scores[name])
    best, second = [*map(scores.__getitem__, ranked), 0, 0][:2]
    if best >= SURE and best - second >= CLEAR_LEAD:
        return ranked[0]
    offered = [
        *(name for name in ranked[:4] if scores[name] >= best / 2),
        *(name for name in LATIN[:3] if name in texts),
    ]
    choices = ", ".join(f"--encoding {name} for '{_first_word(texts[name])}'" for name in offered)
    raise InputError(f"this is not UTF-8, and its code page is unclear: add {choices}; or save it as UTF-8", where)


def _score(encoding: str, text: str) -> float:
    words = re.findall(r"[^\x00-\x7f]+", text)
    cased = [word for word in words if word.isupper() or word[1:] == word[1:].lower()]
    return sum(map(SCRIPTS[encoding], "".join(cased))) / max(1, sum(map(len, words)))


def _first_word(text: str) -> str:
    return next(word for word in re.findall(r"[\w\x80-\U0010ffff]+", text) if not word.isascii())[:12]
