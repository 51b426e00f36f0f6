"""A solution to the assignment in docs/teaching.md: a label search in the order of U."""

from heapq import heappop, heappush
from math import inf


def solve(graph, source, target, budget):
    """Returns the arcs of the path with the least unpreferred time within the budget."""
    first_out, head, total, unpreferred = (array.tolist() for array in graph)
    time_left = shortest_times_to(target, first_out, head, total)
    queue = [(0, 0, source, ())]  # A label is a path from the source: U, T, its end and its arcs.
    least_total = {}  # of the labels that were taken at each node
    while True:
        u, t, node, path = heappop(queue)
        if node == target:
            return path
        # The labels that were taken here before have no more U, so this one must have less T.
        if t >= least_total.get(node, inf):
            continue
        least_total[node] = t
        for arc in range(first_out[node], first_out[node + 1]):
            if t + total[arc] + time_left.get(head[arc], inf) <= budget:
                heappush(queue, (u + unpreferred[arc], t + total[arc], head[arc], (*path, arc)))


def shortest_times_to(target, first_out, head, total):
    """Returns each node's shortest time to the target, by Dijkstra's search against the arcs."""
    arriving = [[] for _ in first_out]
    for tail in range(len(first_out) - 1):
        for arc in range(first_out[tail], first_out[tail + 1]):
            arriving[head[arc]].append((tail, total[arc]))
    times, queue = {}, [(0, target)]
    while queue:
        t, node = heappop(queue)
        if node not in times:
            times[node] = t
            for tail, step in arriving[node]:
                heappush(queue, (t + step, tail))
    return times
