"""Times each kind of query on the demo city, beside another checkout if one is named.

The checkouts take turns, and processor time is counted, so that a busy machine meets both alike.
"""

import subprocess
import sys
import zlib
from contextlib import ExitStack

import numpy as np

from benchmarks.checkouts import HERE, checkouts, running_in

ROUNDS = 4
MPUP_METHODS = "auto", "cn", "he", "cn+ch", "he+ch"
MPNSP_METHODS = "auto", "algo-u", "p-sky"
QUERIES = {
    "shortest_path": "routing.shortest_path(zones, *ends)",
    **{f"mpup, {m}": f"routing.mpup(zones, *ends, method='{m}')" for m in MPUP_METHODS},
    **{f"mpnsp, {m}": f"routing.mpnsp(zones, *ends, method='{m}')" for m in MPNSP_METHODS},
    "pareto_front": "routing.pareto_front(quiet, *ends)",
    "plan": "routing.plan(quiet, *ends)",
    "plan, new zone": "routing.plan(zones | zone_at(centre), *ends)",
    "reach": "routing.reach(quiet, ends[0])",
}

# It uses only public names, so that it runs in any release. For each line of code that it reads,
# it prints the seconds that each trip took.
_TIMER = """
import sys, time, warnings
import numpy as np, shapely, routing
warnings.simplefilter("ignore")
network = routing.load_network(profile="bike")
draw = np.random.default_rng(0)
places = shapely.points(draw.uniform((11.91, 57.67), (12.02, 57.72), (30, 3, 2)))
zone_at = lambda point: routing.Preference.from_zones(network, point.buffer(0.003))
zones = routing.Preference.from_zones(network, list(shapely.buffer(places[:, 2], 0.003)))
quiet = routing.Preference.from_preset(network, "quiet")
# Nodes as ends, since snapping points would take longer than most searches.
routes = [routing.shortest_path(quiet, *ends).nodes for ends in places[:, :2]]
for line in sys.stdin:
    query, seconds = compile(line, "query", "eval"), []
    for nodes, centre in zip(routes, places[:, 2]):
        ends = nodes[1], nodes[-2]
        began = time.process_time()
        eval(query)
        seconds.append(time.process_time() - began)
    print(*seconds, flush=True)
"""


def seconds_of(timer: subprocess.Popen[str], query: str) -> list[float]:
    print(query, file=timer.stdin, flush=True)
    if not (line := timer.stdout.readline()):
        raise SystemExit(f"A checkout failed on {query}.")
    return list(map(float, line.split()))


def main() -> None:
    with ExitStack() as stack:
        timers = []
        for checkout in checkouts(__doc__):
            cache = HERE / ".test_cache" / f"benchmark-{zlib.crc32(bytes(checkout)):x}"
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            timer = subprocess.Popen(
                [sys.executable, "-c", _TIMER], **pipes, **running_in(checkout, cache)
            )
            timers.append(stack.enter_context(timer))
        print("Mean milliseconds of 30 rides: here, in the other checkout, and the ratio")
        for name, query in QUERIES.items():
            rounds = [[seconds_of(timer, query) for timer in timers] for _ in range(ROUNDS)]
            # Each trip's best round leaves out compiling, indexing and most noise.
            ours, *others = 1000 * np.min(rounds, axis=0).mean(axis=1)
            beside = "".join(f"{other:8.2f}{ours / other:8.2f}" for other in others)
            print(f"{name:16}{ours:8.2f}{beside}", flush=True)


if __name__ == "__main__":
    main()
