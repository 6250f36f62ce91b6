"""fairpick on jobs with terms. Every run starts from a new Instance."""

import fairpick as fp
from comparison.contenders import Bundles, Job, OutOfTime


def _divide(job: Job, rule: str, limit: float) -> fp.Division:
    terms = {term: getattr(job, term) for term in Job._fields[2:]}
    return fp.divide(fp.Instance(job.values, **terms), rule, time_limit=limit)


def optimum(job: Job, rule: str, limit: float) -> Bundles:
    division = _divide(job, rule, limit)
    if not division.proven_optimal:
        raise OutOfTime(division.allocation._holdings)
    return division.allocation._holdings


def audited(job: Job, rule: str, limit: float) -> tuple[Bundles, bool, dict[str, bool | None]]:
    """The bundles, whether they are proven optimal, and each verdict."""
    division = _divide(job, rule, limit)
    verdicts = {name: verdict.holds for name, verdict in division.audit.criteria.items()}
    return division.allocation._holdings, division.proven_optimal, verdicts


def is_confirmed(job: Job) -> bool:
    """Whether the greatest sum comes with potentials, and `verify` confirms all of its report."""
    report = _divide(job, "utilitarian", 60).to_dict()
    found = fp.verify(report)
    return "potentials" in report["objective"] and not (found.problems or found.not_repeated)


def best(job: Job, limit: float) -> tuple[Bundles, list[str]]:
    """The bundles, and the criteria and claims that are proven of them."""
    division = _divide(job, "best", limit)
    claims = {name: verdict.holds for name, verdict in division.audit.criteria.items()}
    claims |= {"levels": division.levels_proven, "optimum": division.proven_optimal}
    return division.allocation._holdings, [name for name in claims if claims[name]]
