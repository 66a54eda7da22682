"""The share of random real-fluid networks that solve from a cold start.

python -m benchmarks.robustness [COUNT] [--first SEED] [--jobs N]
"""

import argparse
import re
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

from CoolProp.CoolProp import PropsSI
from rich.progress import track

import hxnet
from benchmarks.networks import Data, random_network

BAR = 0.99
AGREEMENT = 5.0
"""In J/kg: how far a stream's heat may lie from what CoolProp makes of its inlet and outlet."""


class Verdict(NamedTuple):
    outcome: str
    """solved, refused or failed."""
    reason: str = ""


def verdict(data: Data) -> Verdict:
    try:
        result = hxnet.Network.from_dict(data).solve()
        result.to_dict()
    except hxnet.HxnetError as error:
        return Verdict("refused" if _out_of_range(data, str(error)) else "failed", str(error))
    if stream := _unbalanced(data, result):
        return Verdict("failed", f"By CoolProp, the heat of stream {stream} does not match its temperatures.")
    return Verdict("solved", " ".join(warning for warning in result.warnings if "resolution" in warning))


def _out_of_range(data: Data, message: str) -> bool:
    """Whether a converged answer left a fluid's range, at the limit that CoolProp gives for it."""
    found = re.search(r"Stream '(\w+)' would (fall below|rise above) ([\d.]+) K", message)
    if not found:
        return False
    fluid, limit = data["streams"][found[1]]["fluid"], float(found[3])
    if found[2] == "rise above":
        return abs(limit - PropsSI("Tmax", fluid)) < 0.01
    if fluid.startswith("INCOMP"):
        return abs(limit - PropsSI("T_freeze", "T", 300, "P", 1e5, fluid)) < 0.01
    return abs(limit - PropsSI("Ttriple", fluid)) < 3  # The melting line leans with pressure.


def _unbalanced(data: Data, result: hxnet.Result) -> str | None:
    for name, stream in data["streams"].items():
        figures, at = result[f"streams.{name}"], ("P", stream["pressure"], stream["fluid"])
        if "inlet" not in stream:
            rise = 0.0
        else:
            inlet = stream["inlet"]
            first = ("Q", inlet["quality"]) if isinstance(inlet, dict) else ("T", inlet)
            quality = figures["quality"]
            last = ("T", figures["outlet"]) if quality is None else ("Q", min(max(quality, 0), 1))
            rise = PropsSI("H", *last, *at) - PropsSI("H", *first, *at)
        if abs(figures["heat_gain"] / stream["flow"] - rise) > AGREEMENT:
            return name
    return None


def _of_seed(seed: int) -> Verdict:
    return verdict(random_network(seed))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=500)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    seeds = range(arguments.first, arguments.first + arguments.count)
    with ProcessPoolExecutor(arguments.jobs) as pool:
        verdicts = list(track(pool.map(_of_seed, seeds), "Solving", total=len(seeds), transient=True))
    for seed, (outcome, reason) in zip(seeds, verdicts, strict=True):
        if reason and outcome != "refused":
            print(f"seed {seed}, {outcome}: {reason}")
    counts = Counter(outcome for outcome, _ in verdicts)
    share = counts["solved"] / max(counts["solved"] + counts["failed"], 1)
    print(
        f"{counts['solved']} solved, {counts['refused']} refused as out of range, {counts['failed']} failed"
    )
    print(f"{share:.1%} of those not refused were solved; the bar is {BAR:.0%}")
    return 0 if share >= BAR else 1


if __name__ == "__main__":
    sys.exit(main())
