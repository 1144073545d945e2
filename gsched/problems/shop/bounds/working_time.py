"""Where planning again finds the calendars' arithmetic."""

from gsched.problems.shop.model.working_time import WorkingTime, working_times

__all__ = ["WorkingTime", "working_times"]
