"""Kahn's topological order of a directed graph."""

import numpy as np

from mcsopt.support.arrays import IntArray
from mcsopt.support.jit import kernel


@kernel
def topological_order(waiting_for: IntArray, firsts: IntArray, successors: IntArray) -> IntArray:
    """Leaves out the nodes on and behind a cycle. Uses up the in-degrees in `waiting_for`."""
    order, count = np.empty(len(waiting_for), np.int64), 0
    for node in range(len(waiting_for)):
        order[count] = node
        count += waiting_for[node] == 0
    done = 0
    while done < count:
        for edge in range(firsts[order[done]], firsts[order[done] + 1]):
            waiting_for[successors[edge]] -= 1
            if waiting_for[successors[edge]] == 0:
                order[count] = successors[edge]
                count += 1
        done += 1
    return order[:count]
