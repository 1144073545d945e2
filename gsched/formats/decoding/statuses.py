"""The words in which people and their systems say how far a piece of work has got."""

from gsched.core.errors import listed
from gsched.core.progress import CANCELLED, DONE, OPEN, RUNNING, STATUSES
from gsched.formats.decoding.vocabulary import heading_key, mentions, synonyms, words


def status_in(text: str) -> str | None:
    """A code may lead, as in '40 - Complete'. Of SAP's list 'REL CNF', the most advanced counts."""
    if "%" in text:
        return None
    keys, own = [heading_key(text).lstrip("0123456789")], words(text)
    is_negated = mentions(text, "no") or not {"not", "pas"}.isdisjoint(own)
    if text.isupper() and all(len(word) <= 4 for word in own) and not is_negated:
        keys += own
    known = (
        each for each in (CANCELLED, DONE, RUNNING, OPEN) if any(key in synonyms(f"status_{each}") for key in keys)
    )
    return next(known, None)


def to_status(text: str) -> str:
    """Raises ValueError."""
    if status := status_in(text):
        return status
    raise ValueError(f"unknown status '{text:.40}'; write {listed(STATUSES, 'or')}")
