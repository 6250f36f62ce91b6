"""Reports written by hand, so that the verifier is tested apart from what produces them."""

import copy
import math
import random
from contextlib import contextmanager
from unittest import mock

import oracle_terms
from fairpick._verify import ceei, efficiency, enumeration, shares
from fairpick._verify.model import Instance

KEYS = {name: getattr(oracle_terms, name) for name in ("nash", "leximin", "utilitarian")}


def named(bundles):
    return {f"a{a + 1}": [f"o{o + 1}" for o in held] for a, held in enumerate(bundles)}


def instance_document(case):
    document = {key: list(setting) for key, setting in case.keywords.items()}
    return document | {
        "agents": [f"a{a + 1}" for a in case.agents],
        "objects": [f"o{o + 1}" for o in case.objects],
        "forbidden": [[f"a{a + 1}", f"o{o + 1}"] for a, o in case.forbidden],
        "clashes": [
            {"objects": [f"o{o + 1}" for o in group], "at_most": most}
            for group, most in case.clashes
            if len(group) > most
        ],
    }


def allocation_of(case, bundles):
    return Instance(instance_document(case)).allocation(named(bundles), "the allocation")


def bare_audit(case, bundles, criteria=None, efficiency=None, fairness=None):
    """`criteria` has a verdict and its evidence for each name."""
    utilities = oracle_terms.utilities(case, bundles)
    return {
        "format": "fairpick-audit",
        "version": 2,
        "instance": instance_document(case),
        "allocation": named(bundles),
        "utilities": {f"a{a + 1}": utility for a, utility in enumerate(utilities)},
        "efficiency": efficiency,
        "fairness": fairness,
        "criteria": {
            name: {"holds": holds, "evidence": evidence}
            for name, (holds, evidence) in (criteria or {}).items()
        },
    }


def bare_division(case, bundles, rule, **claims):
    """It claims to be optimal by the rule. Its picking order is left out, rightly or not."""
    objective = None
    if rule in KEYS:
        key = KEYS[rule](case, oracle_terms.utilities(case, bundles))
        value = key if rule == "utilitarian" else key[rule == "nash"]
        if rule == "leximin":
            value *= math.gcd(*case.entitlements)  # A report has them in lowest terms.
        objective = {"name": rule, "value": value, "bound": value}
        objective |= {"positive_agents": key[0]} if rule == "nash" else {}
    return bare_audit(case, bundles) | {
        "format": "fairpick-division",
        "rule": rule,
        "sequence": None,
        "picks": None,
        "proven_optimal": objective is not None,
        "objective": objective,
        "out_of_reach": [],
        "alternative": None,
        **claims,
    }


def is_optimal(case, bundles, rule):
    key = KEYS[rule]
    best = max(key(case, vector) for vector in case.utility_vectors)
    return key(case, oracle_terms.utilities(case, bundles)) == best


def rules_for(case):
    return [rule for rule in KEYS if rule != "nash" or not case.chores]


@contextmanager
def without_searches():
    """The verifier as it is on a large instance, where only a certificate can confirm."""
    with (
        mock.patch.object(enumeration, "SEARCH_STEPS", 0),
        mock.patch.object(shares, "SEARCH_STEPS", 0),
        mock.patch.object(ceei, "KNAPSACK_STEPS", 0),
        mock.patch.object(efficiency, "is_dominated", lambda _: None),
    ):
        yield


def changed(report, path, value):
    report = copy.deepcopy(report)
    parent = report
    for key in path[:-1]:
        parent = parent[key]
    if value is ...:
        del parent[path[-1]]
    else:
        parent[path[-1]] = value
    return report


def paths(node, path=()):
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield (*path, key)
            yield from paths(node[key], (*path, key))


def random_values(agents, objects, top, seed=1):
    rng = random.Random(seed)
    return [[rng.randint(1, top) for _ in range(objects)] for _ in range(agents)]
