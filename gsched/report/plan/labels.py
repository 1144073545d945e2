"""Short forms of the orders' names, for bars with little room. Each still tells its order from all the others."""

from collections.abc import Sequence
from itertools import takewhile

BRIEF = 3  # letters; a form has at least so many, unless it is the very shortest


def short_forms(names: Sequence[str]) -> dict[str, list[str]]:
    """The longest first: 'Order 17' may shrink to its number, and 'WO10234' to 234, or 34 if that is enough."""
    if not names:
        return {}
    head = _shared_letters(names)
    tail = _shared_letters([name[head:][::-1] for name in names])
    stems = [name[: len(name) - tail] for name in names]
    choices = [[name.split()[word] if name.split() else name for name in names] for word in (-1, 0)]
    is_numbered = any(letter.isdigit() for letter in stems[0][-BRIEF:])
    for length in range(2, max(map(len, stems)) - head + 2):
        if is_numbered and _are_distinct([stem[-length:] for stem in stems]):
            choices += [[stem[-count:].strip() for stem in stems] for count in {length, max(length, BRIEF)}]
            break
        if _are_distinct(starts := [stem[head : head + length] for stem in stems]):
            longer = [stem[head : head + max(length, BRIEF)] for stem in stems]
            choices += [[f"{part}\u2026" for part in longer], starts]
            break
    telling = [choice for choice in choices if _are_distinct(choice) and all(choice)]
    return {
        name: sorted({choice[index] for choice in telling} - {name}, key=lambda form: (-len(form), form))
        for index, name in enumerate(names)
    }


def _shared_letters(names: Sequence[str]) -> int:
    """At the beginning of all; a name that stands alone shares none."""
    return len(list(takewhile(lambda letters: letters[1:] and len(set(letters)) == 1, zip(*names, strict=False))))


def _are_distinct(forms: list[str]) -> bool:
    return len(set(forms)) == len(forms)
