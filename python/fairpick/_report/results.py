"""The smaller results as a person reads them: shares, descriptions, examples, steps and prices."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any

from fairpick._criteria.describe import Description
from fairpick._criteria.shares import Shares
from fairpick._model.allocation import Allocation
from fairpick._model.result import as_text
from fairpick._model.terms import feature_names
from fairpick._report import tally
from fairpick._report.layout import counted, number, paragraph, series, shown, table, the, things
from fairpick._report.listings import one_line, turns_text
from fairpick._report.provenance import reading_section
from fairpick._report.text import terms_section
from fairpick._report.trades import Parcels, exchange
from fairpick._report.wording import Wording
from fairpick._rules.improve import Improvement
from fairpick._rules.price import PriceOfSequenceability
from fairpick._search.find import Example
from fairpick._sequences.picking import Relation

_MOST_STEPS = 100


@as_text.register
def _shares(shares: Shares) -> str:
    words = Wording.of(shares._instance)
    rows = [
        [
            shown(agent),
            words.between(*s.maxmin_bounds),
            words.worth(s.proportional),
            words.between(*s.minmax_bounds),
        ]
        for agent, s in shares.items()
    ]
    text = table([["", "maxmin", "proportional", "minmax"], *rows])
    if any(None in (share.maxmin, share.minmax) for share in shares.values()):
        text += "\nA range is undecided: time ran out with the share known to lie within it."
    return "\n\n".join(filter(None, [text, terms_section(shares._instance)]))


def _witness(name: str, witness: Mapping[str, Any]) -> str:
    if name == "strict_on_objects":
        return f"{shown(witness['agent'])} values {things(witness['objects'])} alike"
    if name == "strict_on_shares":
        one, other = sorted(witness["bundles"], key=len, reverse=True)
        return f"{shown(witness['agent'])} values {things(one)} the same as {things(other)}"
    if name == "same_order":
        (first, second), (a, b) = map(shown, witness["agents"]), map(the, witness["objects"])
        return f"{first} prefers {a} to {b}, and {second} the reverse"
    if "sequence" in witness:
        return (
            f"{series([*map(shown, witness['sequence'])], most=12, last=', ')} has several outcomes"
        )
    owners = {name: agent for agent, held in witness["allocation"].items() for name in held}
    gifts = [f"{the(name)} to {shown(owners[name])}" for name in witness["frustrating"]]
    return f"no sequence gives {series(gifts)}"


@as_text.register
def _description(description: Description) -> str:
    titles = {
        "strict_on_objects": "Strict on objects",
        "strict_on_shares": "Strict on shares",
        "same_order": "Same order",
        "is_function": "Each sequence has one outcome",
        "is_onto": "Each allocation has a sequence",
        "is_bijection": "They pair off one to one",
    }

    def answer(name: str) -> str:
        if name == "is_bijection" and not description.is_bijection:
            return "no"
        if name in description.witnesses:
            return f"no: {_witness(name, description.witnesses[name])}"
        return "yes" if getattr(description, name) else "undecided: too many bundles to compare"

    instance = description.instance
    size = f"{counted(len(instance.agents), 'agent')}, {counted(len(instance.objects), 'object')}"
    answers = table([[title, answer(name)] for name, title in titles.items()], "<<")
    if instance._features:
        features = feature_names(instance._features, "or")
        answers = paragraph(f"Ties and picking sequences are not described with {features}.")
    reading = f"{reading_section(instance._provenance)}\n\n" if instance._provenance else ""
    return f"{size}\n{instance}\n\n{reading}{answers}"


@as_text.register
def _relation(relation: Relation) -> str:
    lines = [f"{turns_text(turns)} -> {one_line(outcome)}" for turns, outcome in relation.edges]
    return "\n".join([*lines, f"{counted(len(lines), 'edge')}."])


@as_text.register
def _example(example: Example) -> str:
    asked = {"meets": example.holds, "fails": example.fails}
    wish = " and ".join(f"{verb} {', '.join(names)}" for verb, names in asked.items() if names)
    if example.audit is None:
        opening = "Undecided whether an allocation" if example.exists is None else "No allocation"
        return paragraph(f"{opening} {wish}: {example.reason}.")
    allocation = example.audit.allocation
    verdicts = "\n".join(map(str, example.audit.criteria.values()))
    opening = paragraph(f"This allocation {wish}.")
    return f"{opening}\n\n{allocation.instance}\n\n{allocation}\n\n{verdicts}"


def _step(step: Mapping[str, Any], words: Wording) -> str:
    parcels = Parcels()
    for transfer in step["transfers"]:
        parcels.setdefault((transfer["from"], transfer["to"]), []).append(the(transfer["object"]))
    return exchange(parcels, {agent: gain for agent, gain in step["gains"].items() if gain}, words)


def _standing(allocation: Allocation) -> str:
    if not tally.is_organised(allocation.instance):
        return str(allocation)
    sentences = [tally.tally(allocation).headline, *tally.about_the_unlucky(allocation, most=8)]
    return f"{allocation}\n{paragraph(' '.join(sentences))}"


@as_text.register
def _improvement(improvement: Improvement) -> str:
    words = Wording.of(improvement.start.instance)
    sections = [f"At the start\n{_standing(improvement.start)}"]
    headings = {"cycle": "Trading cycles, until it is sequenceable", "trade": "Further trades"}
    if improvement.start.instance._features or all(s["kind"] == "trade" for s in improvement.steps):
        headings = dict.fromkeys(headings, "Trades")
    numbered = list(enumerate(improvement.steps[:_MOST_STEPS], start=1))
    for heading, steps in groupby(numbered, key=lambda entry: headings[entry[1]["kind"]]):
        rows = [[f"{at}.", _step(step, words)] for at, step in steps]
        sections.append(f"{heading}\n{table(rows, '><', indent=2)}")
    if hidden := len(improvement.steps) - len(numbered):
        sections.append(f"({counted(hidden, 'more step')}; --json, or to_dict(), gives them all.)")
    if improvement.steps:
        sections.append(f"At the end\n{_standing(improvement.allocation)}")
    ending = "Time ran out, so more trades may be possible."
    if improvement.proven_optimal:
        trade = f"no trade{words.within} is left that helps someone and harms nobody"
        ending = paragraph(f"This is Pareto-optimal: {trade}.")
    return "\n\n".join(filter(None, [*sections, terms_section(improvement.start.instance), ending]))


@as_text.register
def _price(price: PriceOfSequenceability) -> str:
    scope = "the given sequence"
    if isinstance(price.among, str):
        scope = "all sequences" if price.among == "any" else f"{price.among} sequences"
    rows = [["", "welfare", "price", "sequence"], ["optimum", number(price.optimum), "", ""]]
    for label, outcome in ("best", price.best), ("worst", price.worst):
        ratio = "infinite" if outcome.price is None else number(outcome.price)
        rows.append([label, number(outcome.welfare), ratio, turns_text(outcome.sequence)])
    heading = f"{price.welfare.capitalize()} welfare under {scope}; price = optimum / welfare"
    return f"{heading}\n{table(rows, '<>><')}"
