"""The words in which people and their systems say how far a piece of work has got."""

from gsched.core.errors import listed
from gsched.core.progress import STATUSES
from gsched.formats.decoding.vocabulary import heading_key, synonyms, words


def status_in(text: str) -> str | None:
    """A code may lead, as in '40 - Complete'. Of SAP's list 'REL CNF', the most advanced counts."""
    keys = [heading_key(text).lstrip("0123456789")]
    keys += (
        words(text)
        if text.isupper() and all(len(word) <= 4 for word in words(text)) and "not" not in words(text)
        else ()
    )
    return next((status for status in _BY_RANK if any(key in synonyms(f"status_{status}") for key in keys)), None)


def to_status(text: str) -> str:
    """Raises ValueError."""
    if status := status_in(text):
        return status
    raise ValueError(f"unknown status '{text:.40}'; write {listed(STATUSES, 'or')}")


_BY_RANK = (STATUSES[-1], *STATUSES[:-1])
