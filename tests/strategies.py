"""Small instances in which ties and zeros are common."""

import random

from hypothesis import strategies as st

import oracle_terms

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
    # In small pieces, since the few bundles around a large object are soon ruled out.
    pieces = [own // 10 - generator.randrange(10**13) for _ in range(9)]
    return [[*row, *pieces, own - sum(pieces)]] + [[0] * 80] * 7, [1] * 70 + [0] * 10


CONSTRAINTS = ("min_owners", "max_owners", "min_objects", "max_objects", "forbidden", "clashes")
FEATURES = (*CONSTRAINTS, "entitlements", "chores")


@st.composite
def cases(draw, features=FEATURES, feasible=True, max_agents=3, max_objects=5):
    """An `oracle_terms.Case` with some of the features. `feasible` drops terms until it is."""
    on = draw(st.sets(st.sampled_from(features), min_size=1))
    copies = on & {"min_owners", "max_owners"}
    rows = draw(values(max_agents, max_objects, max_allocations=81 if copies else 256))
    n, m = len(rows), len(rows[0])

    def each(count, entries):
        alike = entries.map(lambda entry: [entry] * count)
        return draw(alike | st.lists(entries, min_size=count, max_size=count))

    if "chores" in on:
        signs = draw(st.sampled_from([st.just(-1), st.sampled_from([-1, 1])]))
        rows = [[v * sign for v, sign in zip(row, each(m, signs), strict=True)] for row in rows]
    terms = {}
    if "entitlements" in on:
        terms["entitlements"] = draw(st.lists(st.integers(1, 5), min_size=n, max_size=n))
    if copies:
        least = each(m, st.integers(0, 2)) if "min_owners" in on else [0] * m
        extra = each(m, st.integers(0, 2)) if "max_owners" in on else [0] * m
        terms.update(min_owners=least, max_owners=list(map(sum, zip(least, extra, strict=True))))
    if "max_objects" in on:
        terms["max_objects"] = each(n, st.sampled_from([1, 1, 2, 2, 3, 0]))
    if "min_objects" in on:
        least = each(n, st.integers(0, 2))
        terms["min_objects"] = list(map(min, least, terms.get("max_objects", least)))
    if "forbidden" in on:
        pair = st.tuples(st.integers(0, n - 1), st.integers(0, m - 1))
        terms["forbidden"] = draw(st.lists(pair, min_size=1, max_size=3))
    if "clashes" in on and m > 1:
        members = st.lists(st.integers(0, m - 1), min_size=2, max_size=4, unique=True)
        group = st.fixed_dictionaries({"objects": members, "at_most": st.sampled_from([1, 1, 2])})
        terms["clashes"] = draw(st.lists(group, min_size=1, max_size=3))
    case = oracle_terms.Case.of(rows, **terms)
    for relaxed in ("min_objects", "min_owners"):
        if feasible and not case.allocations:
            terms[relaxed] = 0
            case = oracle_terms.Case.of(rows, **terms)
    return case


@st.composite
def allocated_cases(draw, **options):
    """A case and bundles. Half are of great welfare, since few random ones meet any criterion."""
    case = draw(cases(**options))
    key = draw(st.sampled_from([None, oracle_terms.leximin, None, oracle_terms.utilitarian]))
    if key is None:
        return case, draw(st.sampled_from(case.allocations))
    ranked = sorted(case.allocations, key=lambda b: key(case, oracle_terms.utilities(case, b)))
    return case, draw(st.sampled_from(ranked[:-5:-1]))
