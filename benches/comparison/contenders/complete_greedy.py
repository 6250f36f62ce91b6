"""prtpy's complete greedy search, which takes either share as its objective."""

import time

import prtpy

from comparison.contenders import Bounds, OutOfTime


def shares(row: list[int], agents: int, limit: float) -> list[Bounds]:
    end = time.perf_counter() + limit

    def best_sums(objective: object) -> list[float]:
        try:
            sums = prtpy.partition(
                algorithm=prtpy.partitioning.complete_greedy,
                numbins=agents,
                items=row,
                objective=objective,
                outputtype=prtpy.out.Sums,
                time_limit=end - time.perf_counter(),
            )
        except TypeError:
            # This is how prtpy ends when time runs out before its first partition.
            if time.perf_counter() < end:
                raise
            raise OutOfTime from None
        return [float(each) for each in sums]

    sums = best_sums(prtpy.obj.MaximizeSmallestSum)
    maxmin = min(sums)
    if time.perf_counter() >= end:
        raise OutOfTime([(maxmin, sum(row)), (0, max(sums))])
    minmax = max(best_sums(prtpy.obj.MinimizeLargestSum))
    if time.perf_counter() >= end:
        raise OutOfTime([(maxmin, maxmin), (0, minmax)])
    return [(maxmin, maxmin), (minmax, minmax)]
