"""Find the Most Preferred Near Shortest Path. Copy this file to mine.py, and try it with:

    wellworn check mine.py:solve

As it stands, it finds the shortest path, which is within any budget but seldom the most preferred.
"""

from heapq import heappop, heappush


def solve(graph, source, target, budget):
    """Returns the arcs of the path with the least unpreferred time among those within the budget.

    The arcs that leave node `u` are `range(graph.first_out[u], graph.first_out[u + 1])`. An arc
    leads to `graph.head[arc]` and takes `graph.total[arc]` milliseconds, of which
    `graph.unpreferred[arc]` are off preferred streets. Times may be zero, and streets one-way.
    """
    queue, settled = [(0, source, [])], set()
    while queue:
        total, node, path = heappop(queue)
        if node == target:
            return path
        if node in settled:
            continue
        settled.add(node)
        for arc in range(graph.first_out[node], graph.first_out[node + 1]):
            heappush(queue, (total + graph.total[arc], graph.head[arc], [*path, arc]))
    raise AssertionError("The target can always be reached.")
