"""Small instances in which ties and zeros are common."""

import random

from hypothesis import strategies as st

_WEIGHTS = [
    st.integers(0, 1),
    st.integers(0, 3),
    st.sampled_from([0, 0, 0, 1, 2, 7]),
    st.integers(0, 10),
    st.integers(1, 100),
    # Near ties that floating point cannot tell apart, in both widths of the core.
    st.builds(lambda high, low: high * 10**16 + low, st.integers(0, 3), st.integers(0, 3)),
    st.builds(lambda high, low: high * 10**30 + low, st.integers(0, 3), st.integers(0, 3)),
]


@st.composite
def values(draw, max_agents=4, max_objects=6, max_allocations=1024):
    agents = draw(st.sampled_from([n for n in (2, 3, 2, 3, 4, 1, 5) if n <= max_agents]))
    sizes = [m for m in range(max_objects, 0, -1) if agents**m <= max_allocations]
    objects = draw(st.sampled_from(sizes[:2] * 2 + sizes))
    row = st.lists(draw(st.sampled_from(_WEIGHTS)), min_size=objects, max_size=objects)
    rows = draw(st.lists(row, min_size=agents, max_size=agents))
    if draw(st.integers(0, 7)) == 7:
        rows[-1] = list(rows[0])
    return rows


def turns(rows):
    """An agent for each object: a sequence, or the owners of an allocation."""
    return st.tuples(*[st.integers(0, len(rows) - 1)] * len(rows[0]))


@st.composite
def allocated(draw, **sizes):
    """Values and owners. Half are picked sincerely, since few random ones meet any criterion."""
    rows = draw(values(**sizes))
    owners = draw(turns(rows))
    style = draw(st.sampled_from(["round-robin", "random", "sincere", "random"]))
    if style == "random":
        return rows, owners
    if style == "round-robin":
        owners = [(owners[0] + turn) % len(rows) for turn in range(len(owners))]
    left, picked = list(range(len(owners))), {}
    for agent in owners:
        taken = max(left, key=rows[agent].__getitem__)
        left.remove(taken)
        picked[taken] = agent
    return rows, tuple(picked[o] for o in range(len(owners)))


def hard_maxmin_share():
    """An agent is a hair under her average, so only a near-perfect partition could tell."""
    generator = random.Random(1)
    row = [generator.randrange(10**15) for _ in range(70)]
    own = sum(row) // 7 - 1000
    return [[*row, own // 3, own - own // 3]] + [[0] * 72] * 7, [1] * 70 + [0, 0]
