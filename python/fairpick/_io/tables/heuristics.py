"""The rules that tell which rows and columns hold no values. The first that fits a line decides.

Numbers are left out only on strong evidence. On weaker evidence they stay, with a warning.
"""

from collections import Counter
from collections.abc import Callable
from functools import cached_property
from typing import Literal, NamedTuple

from fairpick._io import vocabulary as words
from fairpick._io.reading import option, some
from fairpick._io.tables.choices import are_ticks, choice_columns, is_ranked_list
from fairpick._io.tables.header_rows import split_question
from fairpick._io.tables.headers import is_label
from fairpick._io.tables.name_column import are_emails, are_timestamps
from fairpick._io.tables.number_formats import is_like_a_value
from fairpick._io.tables.table import Axis, Line, Table
from fairpick._io.tables.terms import term_of
from fairpick._io.tables.totals import is_summary
from fairpick._io.tables.words import are_answers, place_in
from fairpick._io.vocabulary import Heading, says

# The headings of terms that have never been taken for an agent or an object.
_CERTAIN_TERMS = frozenset(
    ["capacity", "capacities", "quantity", "qty", "copies", "entitlement", "conflict"]
)
_HOLDS_TERMS = "holds terms"


class _Neighbours:
    """What the rules need to know of the lines beside the one that they judge."""

    def __init__(self, table: Table, lines: list[Line]) -> None:
        self.table, self.lines = table, lines

    @cached_property
    def leading(self) -> set[int]:
        """The columns from the first up to one that could hold values."""
        found = set()
        for line in self.lines:
            is_index = line.name in ("", "#") or is_label(line.name) or _is_remark(line)
            if line.has_numbers and not (is_index or words.IDENTIFIER.fits(line.heading)):
                break
            found.add(line.at)
        return found

    @cached_property
    def answers(self) -> set[int]:
        """The columns of the questions that are asked of several objects, or for several places."""
        if choices := choice_columns(self.table, self.lines):
            return set(choices)
        parts = {line.at: split_question(line.name, True) for line in self.lines}
        asked = Counter(part[0] for part in parts.values() if part)
        return {at for at, part in parts.items() if part and asked[part[0]] > 1}

    @cached_property
    def has_choices(self) -> bool:
        return bool(choice_columns(self.table, self.lines))

    @cached_property
    def worded(self) -> set[int]:
        """The columns whose words are answers, and are not remarks."""
        scoring = self.table.scoring
        texts = [line for line in self.lines if not line.has_numbers and line.filled]
        uses = Counter(cell for line in texts for cell in set(line.filled))
        shared = {line.at for line in texts if any(uses[cell] > 1 for cell in line.filled)}
        usual = {
            line.at
            for line in texts
            if are_answers(line.filled, scoring)
            or all(map(place_in, line.filled))
            or is_ranked_list(line.filled)
        }
        if not (usual or shared or self.has_numbers):
            return {line.at for line in texts if self.table.is_form and are_ticks(line.filled)}
        is_alone = len(usual) == 1 and self.has_numbers and not scoring.words
        return shared | (set() if is_alone else usual)

    @cached_property
    def all_mention_price(self) -> bool:
        heirs = (n for n in self.lines if n.has_numbers and not _headed(words.ATTRIBUTE, n))
        return all(_headed(words.ABOUT_PRICE, line) for line in heirs)

    @cached_property
    def has_numbers(self) -> bool:
        return any(line.has_numbers for line in self.lines)


class Rule(NamedTuple):
    axis: Axis | None
    fits: Callable[[Line, _Neighbours], object]
    action: Literal["drop", "doubt", "term"]
    reason: str


def _is_remark(line: Line) -> bool:
    return says(line.name, words.REMARKS)


def _headed(pattern: Heading, line: Line) -> bool:
    return pattern.fits(line.heading)


def _is_index(line: Line, others: _Neighbours) -> bool:
    is_label_like = line.name in ("", "#") or is_label(line.name) or _is_remark(line)
    return line.number < line.table.names_at and line.at in others.leading and is_label_like


def _is_identifier(line: Line, others: _Neighbours) -> bool:
    # On its own among the values, ID could be Idaho.
    return _headed(words.IDENTIFIER, line) and (
        " " in line.heading or line.table.is_form or line.at in others.leading
    )


def _is_empty_remark(line: Line, _: _Neighbours) -> bool:
    is_remark = not line.name or _is_remark(line) or is_summary(line.name)
    is_response = line.axis == "row" and not line.name and line.table.is_form and line.filled
    return (
        is_remark
        and not line.has_numbers
        and not is_response
        and not (line.axis == "row" and are_answers(line.filled, line.table.scoring))
    )


def _is_section(line: Line, _: _Neighbours) -> bool:
    return any(line.number in lines for lines, _ in line.body.merged) and not line.filled


def _is_other_question(line: Line, others: _Neighbours) -> bool:
    is_asked = (line.table.is_form or others.has_choices) and bool(others.answers)
    return is_asked and line.at not in others.answers


def _is_description(line: Line, others: _Neighbours) -> bool:
    if line.has_numbers or not line.filled or any(map(is_like_a_value, line.filled)):
        return False
    if line.at in others.worded or line.at in others.answers:
        return False
    is_beside_values = others.has_numbers or bool(others.worded)
    is_expected = line.table.is_form or line.kind == "agent" or line.at in others.leading
    is_prose = line.name.endswith("?") or is_label(line.name)
    return is_beside_values and (is_prose or (is_expected and len(line.cells) > 1))


def _is_certain_term(line: Line, _: _Neighbours) -> bool:
    is_split = term_of(line) == "entitlements" and all(cell[-1] == "%" for cell in line.filled)
    return says(line.name, _CERTAIN_TERMS) or (is_split and line.has_numbers)


def _holds_times(line: Line, _: _Neighbours) -> bool:
    is_stamped = line.table.is_form and not line.has_numbers and are_timestamps(line.filled)
    return is_stamped or _headed(words.TIMESTAMP, line)


def _holds_addresses(line: Line, _: _Neighbours) -> bool:
    return not line.has_numbers and (_headed(words.EMAIL, line) or are_emails(line.filled))


def _is_form_field(line: Line, _: _Neighbours) -> bool:
    is_spare_name = not line.has_numbers and _headed(words.PERSON_NAME, line)
    return line.table.is_form and (is_spare_name or _headed(words.FORM_FIELD, line))


def _is_appraisal(line: Line, _: _Neighbours) -> bool:
    is_price = line.axis == "column" and _headed(words.PRICE, line)
    return line.kind == "agent" and (is_price or _headed(words.APPRAISAL, line))


def _may_be_appraisal(line: Line, others: _Neighbours) -> bool:
    if not line.has_numbers or len(others.lines) == 1:
        return False
    if line.kind == "object":
        return _headed(words.PRICE, line) or _headed(words.APPRAISAL, line)
    if _headed(words.OWN_VALUE, line) or not _headed(words.ABOUT_PRICE, line):
        return False
    return not others.all_mention_price or any(_headed(words.OWN_VALUE, n) for n in others.lines)


def _sums_choices(line: Line, _: _Neighbours) -> bool:
    return line.table.reading.layout == "choices" and is_summary(line.name)


def _is_location(line: Line, _: _Neighbours) -> bool:
    return line.kind == "agent" and not line.has_numbers and _headed(words.LOCATION, line)


def _is_attribute(line: Line, _: _Neighbours) -> bool:
    return line.has_numbers and (_headed(words.ATTRIBUTE, line) or _headed(words.IDENTIFIER, line))


RULES = (
    Rule(None, lambda line, _: line.table.reading.terms and term_of(line), "term", _HOLDS_TERMS),
    Rule(None, _is_certain_term, "drop", _HOLDS_TERMS),
    Rule("column", _holds_times, "drop", "holds times"),
    Rule("column", _holds_addresses, "drop", "holds e-mail addresses"),
    Rule("column", _is_identifier, "drop", "holds ids"),
    Rule("column", _is_form_field, "drop", "is one of the form's own fields"),
    Rule(None, _is_empty_remark, "drop", "holds no values"),
    Rule("row", _sums_choices, "drop", "holds no choices"),
    Rule("column", _is_index, "drop", "labels the rows"),
    Rule("row", _is_section, "drop", "heads a section"),
    Rule(None, _is_appraisal, "drop", "is an appraisal"),
    Rule(None, lambda line, _: _headed(words.DERIVED, line), "drop", "follows from the values"),
    Rule("column", _is_location, "drop", "describes the objects"),
    Rule("column", _is_other_question, "drop", "answers another question"),
    Rule("column", _is_description, "drop", "holds text"),
    Rule(None, lambda line, _: line.has_numbers and term_of(line), "doubt", _HOLDS_TERMS),
    Rule("column", _is_attribute, "doubt", "only describes each row"),
    Rule(None, _may_be_appraisal, "doubt", "is an appraisal"),
)


def apply_rules(table: Table, axis: Axis) -> None:
    """Leave out the rows, or the columns, that hold no values, and warn of doubtful ones."""
    lines = table.lines(axis)
    undecided = [line for line in lines if _is_in_question(line)]
    gone: set[int] = set()
    findings = []
    others = _Neighbours(table, lines)
    for rule in RULES:
        found = [
            line for line in undecided if rule.axis in (None, axis) and rule.fits(line, others)
        ]
        if not found:
            continue
        findings.append((rule, found))
        decided = {line.at for line in found}
        undecided = [line for line in undecided if line.at not in decided]
        if rule.action != "doubt":
            gone |= decided
            others = _Neighbours(table, [line for line in lines if line.at not in gone])
    _report(table, findings)
    table.drop(axis, gone)


def _is_in_question(line: Line) -> bool:
    """Large tables have names such as "paper 17" by the thousand, which no rule is about."""
    if line.axis == "column" and line.number in line.table.kept:
        return False
    if line.axis == "row":
        return not line.name[-1:].isdigit()
    return len(line.body.columns) < 500 or not (line.has_numbers and line.name[-1:].isdigit())


def _report(table: Table, findings: list[tuple[Rule, list[Line]]]) -> None:
    reading, dropped = table.reading, []
    to_apply = f"apply them with {option('terms', True)}"
    for rule, lines in findings:
        for line in lines:
            if rule.action == "doubt":
                to_drop = f"leave it out with {option('ignore', line.name)}"
                advice = f"{to_apply} or {to_drop}" if rule.reason == _HOLDS_TERMS else to_drop
                if rule.fits is _may_be_appraisal and (line.axis, line.kind) == (
                    "column",
                    "object",
                ):
                    advice += f", and if the rows are objects, use {option('transpose', True)}"
                reading.warn(
                    f"{line.label} was read as an {line.kind}; if it {rule.reason}, {advice}"
                )
                continue
            reading.leave_out(line.place, line.name, rule.reason)
            if rule.action == "term":
                table.term_lines.append((term_of(line) or "", line))
            elif rule.reason == _HOLDS_TERMS:
                advice = f"it holds terms, so {to_apply}" if term_of(line) else "it holds no values"
                reading.warn(f"{line.label} was left out: {advice}{_to_keep([line])}")
        if rule.action == "drop" and rule.reason != _HOLDS_TERMS:
            dropped.append((lines, rule.reason))
    if dropped:
        reading.warn(_dropped_text(dropped))


def _dropped_text(dropped: list[tuple[list[Line], str]]) -> str:
    """One warning for all, since a survey can have twenty such columns."""
    every = [line for lines, _ in dropped for line in lines]
    line = every[0]
    if len(every) == 1:
        is_leading = line.axis == "column" and line.number < line.table.names_at
        label = f"{line.label.rstrip(',')}, before the names," if is_leading else line.label
        return f"{label} {dropped[0][1]} and was left out{_to_keep(every)}"
    clauses = (
        f"{'each of ' * (len(lines) > 1)}{some([n.name or n.place for n in lines], 16)} {reason}"
        for lines, reason in dropped
    )
    return f"{len(every):,} {line.axis}s were left out: {'; '.join(clauses)}{_to_keep(every)}"


def _to_keep(lines: list[Line]) -> str:
    how = option("keep") if lines[0].axis == "column" else option("layout", "plain")
    which = "it" if len(lines) == 1 else "any"
    return f"; to keep {which}, use {how}" if any(line.has_numbers for line in lines) else ""
