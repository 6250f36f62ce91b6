"""The lists of outcomes and of sequences that the commands print."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from fairpick._model.allocation import Allocation
from fairpick._model.result import document
from fairpick._report.layout import bundle, counted, paragraph, shown, table
from fairpick._sequences.sequencing import CLASSES

Turns = tuple[str, ...]


def turns_text(sequence: Iterable[str]) -> str:
    return ", ".join(map(shown, sequence))


def one_line(allocation: Allocation) -> str:
    most = len(allocation.owners)
    bundles = allocation.bundles.items()
    return "; ".join(f"{shown(agent)}: {bundle(held, most=most)}" for agent, held in bundles)


def _total(count: int, noun: str, complete: bool) -> str:
    if complete:
        return f"{counted(count, noun)} in all."
    return f"Stopped after {counted(count, noun)}; --limit and --time-limit allow more."


@dataclass(frozen=True)
class OutcomeList:
    sequence: Turns
    outcomes: tuple[Allocation, ...]
    complete: bool
    """Whether the sequence is known to have no other outcome."""
    all_wanted: bool

    def to_dict(self) -> dict[str, Any]:
        fields = {key: value for key, value in vars(self).items() if key != "all_wanted"}
        return document("outcomes", 1, **fields)

    def __str__(self) -> str:
        lines = [paragraph(f"Sequence: {turns_text(self.sequence)}")]
        if self.all_wanted:
            lines += map(one_line, self.outcomes)
            lines.append(_total(len(self.outcomes), "outcome", self.complete))
        elif self.outcomes[0].instance._features:
            from fairpick._report.text import outcome

            lines += ["", outcome(self.outcomes[0])]
        else:
            lines.append(str(self.outcomes[0]))
            if not self.complete:
                lines.append("Ties went to the first object; --all lists any other outcomes.")
        return "\n".join(lines)


@dataclass(frozen=True)
class SequenceList:
    by_class: Mapping[str, Turns | None]
    """A class that is missing is undecided."""
    listing: tuple[list[Turns], bool] | None
    """All the sequences, and whether they really are all."""

    def to_dict(self) -> dict[str, Any]:
        classes = {
            name: {
                "holds": self.by_class[name] is not None if name in self.by_class else None,
                "sequence": self.by_class.get(name),
            }
            for name in CLASSES
        }
        sequences, complete = self.listing or (None, None)
        return document("sequences", 1, classes=classes, sequences=sequences, complete=complete)

    def __str__(self) -> str:
        def answer(name: str) -> str:
            if name not in self.by_class:
                return "undecided: the search ran out of time or memory"
            return turns_text(self.by_class[name] or ["none gives this allocation"])

        lines = [table([[name, answer(name)] for name in CLASSES], "<<")]
        if self.listing is not None:
            sequences, complete = self.listing
            lines += ["", *map(turns_text, sequences), _total(len(sequences), "sequence", complete)]
        return "\n".join(lines)
