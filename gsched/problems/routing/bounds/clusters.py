"""Clusters of workstations in which a relaxed walk would circle. They form two trees of nested sets.

Average linkage finds clumps. The subtrees of a minimum spanning tree, seen from the depot, find rows and dead ends.
"""

from typing import NamedTuple

import numpy as np

from gsched.core.arrays import Array
from gsched.core.system.clock import checkpoint
from gsched.kernels.bundle import bundle
from gsched.problems.routing.bounds.steps import spanning_tree

TREES = 2
Groups = list[list[int]]  # each before those that hold it


@bundle
class Clusters(NamedTuple):
    """Cluster 0 stands for none. The others have three workstations or more, and each comes after its parent."""

    sizes: Array
    parents: Array
    entry_steps: Array  # the shortest step into the cluster from another workstation
    shared: Array  # [place, place, tree]: the smallest cluster that holds both


def find_clusters(steps: Array) -> Clusters:
    """`steps` is [from, to], with the depot, which is in no cluster."""
    sizes, parents, entry_steps, shared = [0], [0], [0], np.zeros((*steps.shape, TREES), np.uint16)
    apart = steps + steps.T
    for tree, groups in enumerate([_average_linkage(apart.astype(np.float64)), _subtrees(apart)]):
        for members in reversed(groups):
            checkpoint()
            if 2 < len(members) < len(steps) - 1:
                sizes.append(len(members))
                parents.append(shared[members[0], members[0], tree])
                entry_steps.append(np.delete(steps[:, members], [0, *members], axis=0).min())
                shared[:, :, tree][np.ix_(members, members)] = len(sizes) - 1
    return Clusters(np.array(sizes), np.array(parents, np.uint16), np.array(entry_steps), shared)


def _average_linkage(apart: Array) -> Groups:
    """Joins the two groups that are nearest in the mean, again and again."""
    np.fill_diagonal(apart, np.inf)
    apart[0] = apart[:, 0] = np.inf
    groups, unions = [[place] for place in range(len(apart))], []
    for _ in range(len(apart) - 2):
        checkpoint()
        one, other = divmod(apart.argmin(), len(apart))
        share = len(groups[one]) / (len(groups[one]) + len(groups[other]))
        apart[one] = apart[:, one] = share * apart[one] + (1 - share) * apart[other]
        apart[other] = apart[:, other] = np.inf
        groups[one] = groups[one] + groups[other]
        unions.append(groups[one])
    return unions


def _subtrees(apart: Array) -> Groups:
    """Each workstation with all that lies beyond it."""
    tree = spanning_tree(apart)
    beyond = {place: [place] for place in tree.order[::-1].tolist()}
    for place in tree.order[:0:-1]:
        beyond[tree.parents[place]] += beyond[place]
    return list(beyond.values())[:-1]
