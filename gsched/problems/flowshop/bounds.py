"""Bounds on the makespan of a flow shop."""

import numpy as np

from gsched.core.instance import Array


def taillard_bound(times: Array) -> int:
    """Taillard (1993): the longest job, or a machine's work between the shortest lead-in and lead-out."""
    ends = np.cumsum(times, axis=1)
    lead_in, lead_out = ends - times, ends[:, -1:] - ends
    return int(max(ends[:, -1].max(), (lead_in.min(axis=0) + times.sum(axis=0) + lead_out.min(axis=0)).max()))


def ceiling(times: Array) -> int:
    """No order of any of the jobs takes longer: each step of a critical path enters a new job or a new machine."""
    return int(min(times.sum(), times.max(axis=1).sum() + times.max(axis=0).sum()))
