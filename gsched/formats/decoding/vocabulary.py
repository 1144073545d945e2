"""What a heading says, by the words of vocabulary.toml."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files

from gsched.core.dates import UNIT_SECONDS
from gsched.problems.shop.model import tables
from gsched.problems.shop.model.fields import TableSpec

INEXACT = 1000  # added to the rank of a heading that matches only without its filler, its unit or its plural
MOST_WORDS = 7  # of a heading; a longer text is a remark
_BRACKETED = re.compile(r"[(\[\uff08]([^)\]\uff09]*)[)\]\uff09]")
_IDEOGRAPH = re.compile("[\u4e00-\u9fff]")


@lru_cache(maxsize=2**14)
def words(heading: str) -> tuple[str, ...]:
    """Splits a heading into plain words: 'DuréeTotale 2 (h)' gives ('duree', 'totale', '2')."""
    if heading.strip() in ("#", "\u2116"):
        return ("no",)
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _BRACKETED.sub(" ", heading).replace("\u00ba", " "))
    plain = "".join(char for char in unicodedata.normalize("NFKD", parted) if not unicodedata.combining(char))
    return tuple(re.findall(r"[^\W\d_]+|\d+", plain.casefold()))


def heading_key(heading: str) -> str:
    return "".join(words(heading))


@cache
def _vocabulary() -> dict[str, dict[str, str]]:
    """A declared field that has no entry in the file is known by its own heading."""
    declared = [field for table in vars(tables).values() if isinstance(table, TableSpec) for field in table.fields]
    own = {field.role: {"en": field.heading} for field in declared}
    return own | tomllib.loads((files(__package__) / "vocabulary.toml").read_text(encoding="utf-8"))


@cache
def synonyms(meaning: str) -> dict[str, int]:
    """Returns the headings that have a meaning, as `heading_key` gives them, with their ranks. 'ä' may be 'ae'."""
    text = ",".join(_vocabulary()[meaning].values())
    spelt_out = text.translate({ord("ä"): "ae", ord("ö"): "oe", ord("ü"): "ue"})
    keys = dict.fromkeys(heading_key(word) for word in f"{text},{spelt_out}".split(","))
    return {key: rank for rank, key in enumerate(keys)}


def rank(heading: str, meaning: str) -> int | None:
    """Returns how well a whole heading has the meaning, the lower the better, or None if it does not have it."""
    known = synonyms(meaning)
    if (key := heading_key(heading)) in known:
        return known[key]
    return min((INEXACT + known[core] for core in _reduced_keys(heading) if core in known), default=None)


def means(heading: str, *meanings: str) -> bool:
    return any(rank(heading, meaning) is not None for meaning in meanings)


@lru_cache(maxsize=2**14)
def _reduced_keys(heading: str) -> set[str]:
    """Returns a heading's keys without unit, plural or filler: 'Nom de la machine' gives 'machine'."""
    filler, own = synonyms("filler"), words(heading)
    is_lettered = len(own) == 2 and own[0] in synonyms("job") and own[1] in ("d", "h", "l", "s")
    if is_lettered or re.search(" [A-Z]$", heading):  # 'Order D' is one of a series, and not one in days
        return set()
    if len(own) > 1 and len(own[-1]) + len(own[0]) > 2 and unit_of_word(own[-1]) and not own[-1].isdigit():
        own = own[:-1]
    key = "".join(own)
    cores = {key, "".join(word for word in own if word not in filler)}
    cores |= {key.removesuffix(word) for word in filler if len(word) > 3 or word in ("nr", "id") or not word.isascii()}
    return cores | {core[:-1] for core in cores if len(core) > 3 and core[-1] in "sn"}


def mentions(heading: str, *meanings: str) -> bool:
    """Whether any one word of a heading has such a meaning. Chinese has no spaces to part its words."""
    return any(
        word in synonyms(meaning)
        or (_IDEOGRAPH.match(word) is not None and any(key in word for key in synonyms(meaning) if not key.isascii()))
        for word in words(heading)
        for meaning in meanings
    )


def says(heading: str, *meanings: str) -> bool:
    """Like `means`, but the heading may have more words that change nothing, as 'required machine type' has."""
    return means(heading, *meanings) or any(other_words(heading, meaning) == () for meaning in meanings)


@lru_cache(maxsize=2**14)
def other_words(heading: str, meaning: str) -> tuple[str, ...] | None:
    """The words of a heading that may alter a meaning which it holds. None if it does not hold that meaning."""
    own, divisor = split_at_per(heading)
    if _is_a_path(heading) and not all(mentions(word, "filler") for word in divisor):
        own, divisor = () if meaning in ("job", "product") else divisor, ()  # the field is one of a step
    if f"with_{meaning}" not in _vocabulary() or len(own) > MOST_WORDS or any(map(unit_of_word, divisor)):
        return None
    if meaning == "quantity" and divisor and not mentions(divisor[-1], "whole"):  # 'Units per case'
        return None
    runs = ((first, first + size) for size in range(len(own), 0, -1) for first in range(len(own) - size + 1))
    for first, end in runs:
        if "".join(own[first:end]) in synonyms(meaning):
            rest = (*own[:first], *own[end:])
            return tuple(
                w for w in rest if not (mentions(w, "filler", "neutral", f"with_{meaning}") or unit_of_word(w))
            )
    return None


def _is_a_path(heading: str) -> bool:
    """As in 'Work Orders/Work Center', where a slash leads from a list to one of its fields."""
    own, divisor = split_at_per(heading)
    is_plural = own[-1:] and own[-1].endswith("s") and not unit_of_word(own[-1])
    return bool(is_plural and divisor) and "/" in heading and not mentions(divisor[-1], "piece", *UNIT_SECONDS)


@lru_cache(maxsize=2**14)
def split_at_per(heading: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The words before and after 'per' or a slash: 'Time (min/100 pcs)' gives ('time', 'min') and ('100', 'pcs')."""
    inner = [text for text in _BRACKETED.findall(heading) if "/" in text or mentions(text, "per")]
    own = words(" ".join([_BRACKETED.sub(" ", heading), *inner]).replace("/", " per "))
    at = next((index for index, word in enumerate(own) if word in synonyms("per")), len(own))
    if own[at + 2 :] and unit_of_word(own[-1]) and mentions(own[-2], "piece", "whole"):  # 'time_per_piece_min'
        return (*own[:at], own[-1]), own[at + 1 : -1]
    return own[:at], own[at + 1 :]


def stem(label: str) -> str | None:
    """Returns a label without its number or letter, as 'machine' for 'Machine 3'; None if it has neither."""
    own = words(label)
    return "".join(own[:-1]) if len(own) > 1 and (own[-1].isdigit() or len(own[-1]) == 1) else None


def is_numbered_machine(label: str) -> bool:
    start = stem(label)
    return start is not None and (start in synonyms("machine_letter") or means(start, "machine", "station"))


def names_a_machine(label: str) -> bool:
    return is_numbered_machine(label) or mentions(label, "machine_kind", "machine", "station")


def names_a_job(label: str) -> bool:
    start = stem(label)
    return start is not None and (start in ("j", "t") or means(start, "job", "task", "thing", "identifier"))


@lru_cache(maxsize=2**12)
def unit_of_word(word: str) -> str | None:
    key = heading_key(word)
    return next((unit for unit in UNIT_SECONDS if key in synonyms(unit)), None)


def unit_in(heading: str) -> str | None:
    """Returns the unit in a heading such as 'Time (h)' or 'run_min'. A lone capital, as in 'Oven (S)', is no unit."""
    inside = [re.split(r"/| per ", text)[0].removeprefix("in ") for text in _BRACKETED.findall(heading)]
    last = re.split(r"[\s_/]+", _BRACKETED.sub("", heading).strip())[-1]
    own, divisor = split_at_per(heading)
    ahead = own[-1:] if divisor else ()  # as in 'Setup hrs per order'
    leading = own[:1] if own[1:] and own[0] in ("hours", "minutes", "mins", "hrs", "seconds") else ()  # 'Hours needed'
    texts = (*inside, last, *ahead, *leading)
    return next(filter(None, (unit_of_word(text) for text in texts if len(text) > 1 or not text.isupper())), None)


def bracketed(heading: str) -> str:
    return " ".join(_BRACKETED.findall(heading))
