"""fairpyx's round robin."""

from collections.abc import Callable

import fairpyx

from comparison.contenders import Values


def round_robin(values: Values) -> Callable[[], list[int]]:
    instance = fairpyx.Instance(valuations=values)

    def owners() -> list[int]:
        bundles = fairpyx.divide(fairpyx.algorithms.round_robin, instance=instance)
        holder = {item: agent for agent, bundle in bundles.items() for item in bundle}
        return [holder[item] for item in range(len(values[0]))]

    return owners
