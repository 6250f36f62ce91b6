"""A settlement in the terminal, on a page and in a notebook."""

from typing import Any

from fairpick._model.result import as_html, as_text
from fairpick._payments.settlement import Settlement
from fairpick._report.layout import bundle, counted, paragraph, table
from fairpick._report.rendering import as_page, render
from fairpick._report.settlement_words import SettlementWords

_MOST_REASONS = 12
_MOST_OBJECTS = 200
_PAGE = {"people": 200, "objects": 300, "places": 12, "agents": 24, "columns": 6}
_NOTEBOOK = {"people": 24, "objects": 40, "places": 0}


@as_text.register
def _text(settlement: Settlement) -> str:
    words, people = SettlementWords(settlement), range(len(settlement.allocation.bundles))
    most = _MOST_OBJECTS if len(words.given.objects) <= _MOST_OBJECTS else 10
    rows = [
        [
            words.name(agent),
            *([words.payment(agent)] if settlement else []),
            bundle(settlement.allocation.bundles[agent], most=most),
        ]
        for agent in people
    ]
    sections = [
        "\n".join(map(paragraph, [f"{words.title()}.", *words.terms()])),
        "\n".join(
            ["Who gets what", table(rows, "<<<"[: len(rows[0])], indent=2)]
            + [paragraph(sentence, indent=2) for sentence in words.without_owner()]
        ),
    ]
    if not settlement:
        sections.append(_section("No payments can make this envy-free", words.cycle()))
        return "\n\n".join([*sections, paragraph(words.advice())])
    transfers = [text for text, _ in words.transfers()] or ["No money changes hands."]
    if words.is_rent and all(receiver is None for _, receiver, _ in settlement.transfers):
        sections[-1] += "".join(f"\n{paragraph(t, indent=2)}" for t in words.about_payments())
    else:
        sections.append(_section("Who pays whom", transfers + words.about_payments()))
    reasons = [words.reason(agent) for agent in people[:_MOST_REASONS]]
    if hidden := len(people) - len(reasons):
        reasons.append(f"({counted(hidden, 'more person')}; --html-each has a page for each.)")
    sections.append(_section("Why nobody would swap, by their own values", reasons, "\n\n"))
    return "\n\n".join([*sections, paragraph(words.guarantee())])


def _section(heading: str, texts: list[str], gap: str = "\n") -> str:
    return f"{heading}\n{gap.join(paragraph(text, indent=2) for text in texts)}"


def _context(settlement: Settlement, reader: int | None) -> dict[str, Any]:
    return {
        "settlement": settlement,
        "words": SettlementWords(settlement, reader),
        "instance": settlement.allocation.instance,
        "allocation": settlement.allocation,
        "reader": reader,
    }


@as_page.register
def _page(settlement: Settlement, agent: int | None) -> str:
    context = _context(settlement, agent)
    title = context["words"].title()
    return render("settlement.html", **context, title=title, private=agent is not None, most=_PAGE)


@as_html.register
def _in_notebook(settlement: Settlement) -> str:
    return render("settlement_notebook.html", **_context(settlement, None), most=_NOTEBOOK)
