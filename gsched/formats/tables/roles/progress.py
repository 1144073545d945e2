"""The columns in which an export says how far its steps or orders have got."""

from gsched.formats.decoding.statuses import status_in
from gsched.formats.decoding.vocabulary import means, mentions, says, words
from gsched.formats.tables.roles.columns import BY_HEADING, EXTRA, Roles, TableColumn

OF_PROGRESS = ("status", "order_status", "made", "remaining")


def find_progress(roles: Roles) -> None:
    """A status counts only if it has words that are known: 'Status' may as well head the planner's own remarks."""
    if roles.is_routing or roles.problem == "flowshop":
        return
    found = roles.worded("status", fits=lambda column: any(map(status_in, column.values)))
    if found and not roles.one("status"):  # that of the steps, where their orders have one too
        roles.assign(min(found, key=lambda column: mentions(column.heading, "job")), "status", BY_HEADING)
    for column in [column for column in found if not column.role and mentions(column.heading, "job")][:1]:
        roles.assign(column, "order_status", BY_HEADING)
    is_net = any(mentions(column.heading, "still_to_make") for column in roles.all("quantity"))
    made = [column for column in roles.unassigned if column.is_numeric and says_made(column.heading)]
    if made and not is_net and not roles.one("made"):
        roles.assign(made[0], "made", BY_HEADING)
    roles.assign_by_heading("remaining", "time_left", fits=lambda column: column.is_numeric)


def tells_progress(heading: str) -> bool:
    return says(heading, "status", "time_left") or says_made(heading)


def says_made(heading: str) -> bool:
    """As in 'Qty done' or 'Cantidad producida'. A bare 'Done' may be a percentage or a tick."""
    own = [word for word in words(heading) if not mentions(word, "filler")]
    is_pair = len(own) == 2 and mentions(heading, "quantity") and mentions(heading, "made_word")
    return "%" not in heading and (is_pair or means(heading, "made"))


def quantity_beside(roles: Roles) -> TableColumn | None:
    """What `made` is a part of, also where the times do not depend on it."""
    extras = (column for column in roles.all(EXTRA) if column.is_numeric and means(column.heading, "quantity"))
    return roles.one("quantity") or next(extras, None)
