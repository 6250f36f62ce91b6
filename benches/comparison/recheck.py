"""The check on a verdict that no peer reached."""

import fairpick as fp
from comparison.cases import Case
from comparison.section import DISAGREE, UNCHECKED


def by_evidence(case: Case, criterion: str) -> str:
    allocation = fp.Allocation.from_owners(fp.Instance(case.values), case.owners)
    found = fp.verify(fp.audit(allocation, only=[criterion]))
    if not found.valid:
        return DISAGREE
    return "evidence verified" if criterion in found.confirmed else UNCHECKED
