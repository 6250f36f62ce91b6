"""The suites, in the order of the page. Each fills a section with its tables and targets."""

from collections.abc import Callable

from comparison.bench import Bench
from comparison.cases import Cases
from comparison.section import Section
from comparison.suites import (
    audit,
    best,
    bids,
    ceei,
    census,
    commands,
    entitlements,
    money,
    pareto,
    proofs,
    reading,
    rules,
    scaling,
    seats,
    sequences,
    shares,
)

SUITES: dict[str, Callable[[Bench, Cases, Section], None]] = {
    "sequences": sequences.run,
    "shares": shares.run,
    "pareto": pareto.run,
    "ceei": ceei.run,
    "audit": audit.run,
    "rules": rules.run,
    "best": best.run,
    "money": money.run,
    "proofs": proofs.run,
    "seats": seats.run,
    "bids": bids.run,
    "entitlements": entitlements.run,
    "scaling": scaling.run,
    "census": census.run,
    "reading": reading.run,
    "commands": commands.run,
}
