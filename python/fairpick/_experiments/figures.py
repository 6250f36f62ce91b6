"""The plots of the studies. Importing this imports matplotlib."""

import math
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

# This comes first, to load matplotlib safely.
from fairpick._model.plotting import Figure, default_style

# isort: split
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MultipleLocator, PercentFormatter

from fairpick._criteria.table import FAIRNESS
from fairpick._experiments.plan import Plan

Summary = Mapping[str, Any]

# Okabe and Ito's colours, which colour-blind readers can tell apart: bar, curve, marker, label.
_LEVELS = {
    "non-sequenceable": ("#c4c4c4", "#4d4d4d", "s", "Non-sequenceable"),
    "swap-optimal": ("#8fd4c1", "#00795a", "D", "Swap-optimal only"),
    "sequenceable": ("#9fd0ee", "#0072b2", "o", "Sequenceable, not Pareto-optimal"),
    "pareto-optimal": ("#f4c78a", "#c25400", "^", "Pareto-optimal"),
}
_OUTCOMES = {"best": ("#0072b2", "o"), "worst": ("#c25400", "s")}
_FAIRNESS_LABELS = (
    "None",
    "Maxmin\nshare",
    "Propor-\ntional",
    "Minmax\nshare",
    "Envy-\nfree",
    "CEEI",
)
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
DOTS_PER_INCH = 200


@default_style()
def draw(plan: Plan, models: Mapping[str, Summary]) -> Figure:
    return (_census if plan.study == "census" else _price)(plan, models)


def _grid(
    rows: int, columns: int, panel: tuple[float, float], margins: tuple[float, float, float, float]
) -> tuple[Figure, list[Axes]]:
    """Panels with margins (left, right, below, above) in inches, over a strip for the legend.

    Automatic layout, of panels, titles or labels, would measure every text several times.
    """
    (width, height), (left, right, below, above), strip = panel, margins, 0.62
    across, down = left + width + right, below + height + above
    size = columns * across, rows * down + strip
    figure = Figure(figsize=size)
    panels = []
    for row, column in np.ndindex(rows, columns):
        x, y = column * across + left, strip + (rows - 1 - row) * down + below
        panels.append(
            figure.add_axes((x / size[0], y / size[1], width / size[0], height / size[1]))
        )
    return figure, panels


def _legend(
    figure: Figure, plan: Plan, handles: Sequence[Any], labels: Sequence[str], note: str
) -> None:
    height = figure.get_figheight()
    columns = len(labels) if figure.get_figwidth() > 8 else 2
    figure.legend(
        handles,
        labels,
        loc="center",
        bbox_to_anchor=(0.5, 0.46 / height),
        ncols=columns,
        frameon=False,
        fontsize=9,
        handlelength=2.6,
        labelspacing=0.2,
    )
    size = f"Instances per model: {plan.instances:,}, of size {plan.agents}×{plan.objects}."
    figure.text(0.5, 0.08 / height, f"{size} {note}", ha="center", fontsize=8, color="#444444")


def _title(plan: Plan, model: str) -> str:
    return model.capitalize() + (f" (σ = {plan.sigma:g})" if model == "gaussian" else "")


def _census(plan: Plan, models: Mapping[str, Summary]) -> Figure:
    columns = len(models) if len(models) <= 2 else 2 if len(models) == 4 else 3
    rows = math.ceil(len(models) / columns)
    figure, panels = _grid(rows, columns, (4.2, 3.0), (0.75, 0.8, 0.55, 0.4))
    # The least mean above zero, 1 / instances, must still show as a bar.
    means = (row for summary in models.values() for row in summary["mean"].values())
    least = min(mean for row in means for mean in row.values() if mean)
    limits = (
        math.floor(math.log10(min(least, 1) * 0.7)),
        plan.objects * math.log10(plan.agents) + 0.3,
    )
    for axes, (model, summary) in zip(panels, models.items(), strict=False):
        axes.set_title(_title(plan, model), fontsize=11, y=1.01)
        _counts(axes, summary, limits)
        _proportions(axes.twinx(), summary["mean"])
    for spare in panels[len(models) :]:
        spare.remove()
    styles = [_LEVELS[level] for level in next(iter(models.values()))["mean"]]
    handles = [
        (Patch(color=bar), Line2D([], [], color=line, marker=marker, markersize=5))
        for bar, line, marker, _ in styles
    ]
    _legend(
        figure,
        plan,
        handles,
        [style[-1] for style in styles],
        "Whiskers span the least and greatest count.",
    )
    return figure


def _counts(axes: Axes, summary: Summary, limits: tuple[float, float]) -> None:
    """Logarithms on a linear axis: a log axis would load the slow typesetter of formulas."""
    floor = limits[0]
    width = 0.8 / len(summary["mean"])
    for position, level in enumerate(summary["mean"]):
        mean, least, most = (
            np.array([math.log10(n) if n else floor for n in summary[statistic][level].values()])
            for statistic in ("mean", "min", "max")
        )
        x = np.arange(len(FAIRNESS)) - 0.4 + width * (position + 0.5)
        axes.bar(x, mean - floor, width, bottom=floor, color=_LEVELS[level][0], linewidth=0)
        seen, clear = most > floor, least > floor
        axes.vlines(x[seen], least[seen], most[seen], color="#555555", linewidth=0.7)
        caps = np.concatenate([x[seen], x[clear]]), np.concatenate([most[seen], least[clear]])
        axes.plot(*caps, "_", color="#555555", markersize=4, markeredgewidth=0.7)
    axes.set(xlim=(-0.55, len(FAIRNESS) - 0.45), ylim=limits)
    axes.set_xticks(range(len(FAIRNESS)), _FAIRNESS_LABELS)
    axes.yaxis.set_major_locator(MultipleLocator(math.ceil((limits[1] - floor) / 10)))
    axes.yaxis.set_major_formatter(
        FuncFormatter(lambda y, _: "10" + f"{round(y)}".translate(_SUPERSCRIPTS))
    )
    _label(axes, "Mean allocations per instance (bars)", -0.115)
    _style_axes(axes)


def _proportions(axes: Any, means: Summary) -> None:
    totals = [sum(row[fairness] for row in means.values()) for fairness in FAIRNESS]
    for level, row in means.items():
        _, colour, marker, _ = _LEVELS[level]
        parts = [
            n / total if total else math.nan for n, total in zip(row.values(), totals, strict=True)
        ]
        axes.plot(
            parts,
            color=colour,
            marker=marker,
            markersize=5,
            markeredgecolor="white",
            markeredgewidth=0.6,
            linewidth=1.4,
            clip_on=False,
        )
    axes.set_ylim(0, 1)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    _label(axes, "Part of the fairness level (curves)", 1.125)
    axes.tick_params(labelsize=8.5)
    axes.spines["top"].set_visible(False)


def _label(axes: Axes, text: str, x: float) -> None:
    axes.set_ylabel(text, fontsize=9)
    axes.yaxis.set_label_coords(x, 0.5)


def _style_axes(axes: Axes) -> None:
    axes.tick_params(labelsize=8.5)
    axes.grid(axis="y", color="#ebebeb", linewidth=0.6)
    axes.set_axisbelow(True)
    axes.xaxis.set_label_coords(0.5, 0)
    axes.spines["top"].set_visible(False)


def _price(plan: Plan, models: Mapping[str, Summary]) -> Figure:
    welfares = list(next(iter(models.values()))["mean"])
    figure, panels = _grid(len(models), len(welfares), (3.25, 2.0), (0.7, 0.12, 0.55, 0.35))
    for axes, (model, welfare) in zip(panels, product(models, welfares), strict=True):
        mean, least, most = (models[model][name][welfare] for name in ("mean", "min", "max"))
        for shift, (outcome, (colour, marker)) in zip(
            (-0.12, 0.12), _OUTCOMES.items(), strict=True
        ):
            x = np.arange(len(mean)) + shift
            middle, low, high = (
                [row[outcome] for row in table.values()] for table in (mean, least, most)
            )
            axes.vlines(x, low, high, color=colour, linewidth=1)
            axes.plot(x, middle, marker, color=colour, markersize=5)
        labels = [name.capitalize().replace("-", "\n") for name in mean]
        axes.set_xticks(range(len(mean)), labels)
        axes.set(xlim=(-0.45, len(mean) - 0.5), ylim=(-0.04, 1.04))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        name = "Nash" if welfare == "nash" else welfare
        axes.set_title(f"{_title(plan, model)}: {name} welfare", fontsize=10, y=1)
        if welfare == welfares[0]:
            _label(axes, "Part of the optimum (1 / price)", -0.15)
        _style_axes(axes)
        axes.tick_params(axis="x", labelsize=7.5)
        axes.spines["right"].set_visible(False)
    handles = [Line2D([], [], color=c, marker=m, linestyle="") for c, m in _OUTCOMES.values()]
    labels = [f"{outcome.capitalize()} outcome in the class of sequences" for outcome in _OUTCOMES]
    _legend(figure, plan, handles, labels, "Marks are means; lines span the least and greatest.")
    return figure
