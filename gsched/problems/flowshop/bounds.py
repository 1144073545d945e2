"""Bounds on the makespan of a flow shop."""

import numpy as np

from gsched.core.instance import Array


def taillard_bound(times: Array) -> int:
    """Taillard (1993): the longest job, or a machine's work between the shortest lead-in and lead-out."""
    ends = np.cumsum(times, axis=1)
    lead_in, lead_out = ends - times, ends[:, -1:] - ends
    return int(max(ends[:, -1].max(), (lead_in.min(axis=0) + times.sum(axis=0) + lead_out.min(axis=0)).max()))
