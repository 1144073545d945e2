"""The limit on how long a shop's plan may last."""

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.units import require_in_range
from gsched.problems.shop.model.instance import Shop


def require_short_horizon(shop: Shop, where: str) -> None:
    """The kernels' numbers must hold the horizon."""
    if shop.horizon <= limits.HORIZON:
        return
    ends = (calendar.regular_from for calendar in shop.all_calendars)
    last, machine = max(zip(ends, (*shop.machines, "the plant"), strict=False))
    if 2 * last > shop.horizon:
        cause = f"{machine} is closed until {shop.moment(last)}, which is beyond the limit for the horizon"
        raise InputError(f"{cause}; end that closed time sooner, or take the machine out", where)
    require_in_range(shop.horizon, shop.scale, where)
