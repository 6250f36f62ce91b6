"""The scales, and the terms under which each criterion has a meaning."""

from fairpick._verify.model import Instance

SCALES = {
    "efficiency": ("non-sequenceable", "sequenceable", "pareto-optimal"),
    "fairness": ("none", "maxmin-share", "proportional", "minmax-share", "envy-free", "ceei"),
}


def is_defined(criterion: str, instance: Instance) -> bool:
    terms = instance.terms
    if criterion in ("efx", "efx0", "swap-optimal", "fractionally-pareto-optimal"):
        return instance.plain
    if criterion in ("maxmin-share", "proportional", "minmax-share", "prop1"):
        return not terms.constrained
    if criterion == "ceei":
        return not terms.constrained and not instance.has_chores
    if criterion == "sequenceable":
        alike = not any(terms.min_owners) or terms.min_owners == terms.max_owners
        return alike and not terms.clashes
    return True
