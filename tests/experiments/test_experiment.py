import csv
import importlib
import json
import math
import multiprocessing
import os
import pickle
import shutil
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from fractions import Fraction
from itertools import permutations
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

import fairpick as fp
import oracle
from fairpick._experiments import executors, experiment
from fairpick._experiments import journal as journals
from fairpick._experiments.plan import Plan

SMALL = {"agents": 2, "objects": 5, "instances": 4}
FIXTURES = Path(__file__).parents[1] / "fixtures"

# Means over 50 uniform 3×8 instances, read off Figure 1 of Beynier, Bouveret, Lemaître, Maudet and
# Rey, "Efficiency, Sequenceability and Deal-Optimality in Fair Division of Indivisible Goods".
PUBLISHED_INSTANCES = 50
PUBLISHED = {
    "non-sequenceable": [5920, 64.0, 22.5, 106, 25.9, 0],
    "swap-optimal": [17.1, 1.06, 0.48, 2.06, 0.68, 0],
    "sequenceable": [177, 3.7, 1.34, 12.2, 4.08, 0.54],
    "pareto-optimal": [172, 3.28, 1.74, 12.3, 3.72, 6.5],
}


@pytest.fixture
def measured(monkeypatch):
    """The jobs that get computed. Tables and figures are skipped, since drawing is slow."""
    jobs, measure = [], Plan.measure

    def watched(plan, job, *limits):
        jobs.append(job)
        return measure(plan, job, *limits)

    monkeypatch.setattr(Plan, "measure", watched)
    monkeypatch.setattr(experiment, "_write", lambda result, folder: None)
    return jobs


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_files_hold_the_oracles_counts(tmp_path):
    result = fp.experiment(**SMALL, seed=3, out=tmp_path)
    rows = list(csv.DictReader((tmp_path / "results.csv").read_text().splitlines()))
    assert len(rows) == 2 * 4 * 18
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert summary == result.to_dict()
    for model in ("uniform", "gaussian"):
        levels = []
        for index in range(4):
            values = fp.generate(model, agents=2, objects=5, seed=3, index=index).values
            scales = oracle.EFFICIENCY, oracle.FAIRNESS
            levels.append(
                [
                    tuple(oracle.level(scale, values, owners) for scale in scales)
                    for owners in oracle.allocations(values)
                ]
            )
        for row in (row for row in rows if row["model"] == model):
            efficiency, fairness = cell = row["efficiency"], row["fairness"]
            counts = [found.count(cell) for found in levels]
            assert int(row["count"]) == counts[int(row["index"])]
            stated = {name: t[efficiency][fairness] for name, t in summary["models"][model].items()}
            assert stated == {"mean": sum(counts) / 4, "min": min(counts), "max": max(counts)}
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")
    assert ElementTree.parse(tmp_path / "figure.svg").getroot().tag.endswith("svg")
    assert pickle.loads(pickle.dumps(result)) == result


def test_the_figure_shows_means_and_proportions():
    result = fp.experiment(**SMALL, model="uniform", swap=True)
    bars, curves = result.figure().axes
    means = result.models["uniform"]["mean"]
    cells = [mean for row in means.values() for mean in row.values()]
    tops = [
        10 ** (bar.get_y() + bar.get_height()) if bar.get_height() else 0 for bar in bars.patches
    ]
    assert tops == pytest.approx(cells)
    unfair = [row["none"] for row in means.values()]
    shown = [line.get_ydata()[0] for line in curves.lines]
    assert shown == pytest.approx([mean / sum(unfair) for mean in unfair])


def test_a_large_run_matches_the_published_figure():
    """The tolerance lets a true sample of 50 fail in some cell about once in a hundred times."""
    size = 600
    tolerance = statistics.NormalDist().inv_cdf(1 - 0.01 / 2 / 24)
    result = fp.experiment(agents=3, objects=8, instances=size, model="uniform", swap=True)
    samples = {}
    for row in result.rows():
        samples.setdefault((row["efficiency"], row["fairness"]), []).append(row["count"])
    for efficiency, means in PUBLISHED.items():
        for fairness, published in zip(oracle.FAIRNESS, means, strict=True):
            counts = samples[efficiency, fairness]
            error = statistics.stdev(counts) * math.sqrt(1 / PUBLISHED_INSTANCES + 1 / size)
            assert abs(statistics.fmean(counts) - published) <= tolerance * error


def test_the_price_study_matches_exhaustion():
    result = fp.experiment(agents=3, objects=5, instances=3, model="uniform", study="price")
    orders = list(permutations(range(3)))
    everything = list(oracle.allocations([[0] * 5] * 3))
    classes = {
        "any": everything,
        "balanced": [s for s in everything if sorted(map(s.count, range(3))) == [1, 2, 2]],
        "recursively-balanced": [(first + second)[:5] for first in orders for second in orders],
        "strict-alternation": [(order + order)[:5] for order in orders],
        "balanced-alternation": [(order + order[::-1])[:5] for order in orders],
    }
    kept = {}
    for row in result.rows():
        values = fp.generate(agents=3, objects=5, index=row["index"]).values
        welfare = {"utilitarian": sum, "egalitarian": min, "nash": math.prod}[row["welfare"]]
        reached = set().union(*(oracle.outcomes(values, s) for s in classes[row["among"]]))
        extreme = max if row["outcome"] == "best" else min
        value = extreme(welfare(oracle.utilities(values, owners)) for owners in reached)
        optimum = max(map(welfare, oracle.utility_vectors(values)))
        price = float(Fraction(optimum, value)) if value else math.inf
        assert (row["value"], row["optimum"], row["price"]) == (value, optimum, price)
        kept.setdefault((row["welfare"], row["among"], row["outcome"]), []).append(value / optimum)
    assert len(kept) == 3 * 5 * 2
    for (welfare, among, outcome), parts in kept.items():
        mean = result.models["uniform"]["mean"][welfare][among][outcome]
        assert mean == pytest.approx(statistics.fmean(parts))
    assert len(result.figure().axes) == 3
    assert "100.0%" in str(result)


def test_any_workers_give_the_same_result(monkeypatch):
    expected = fp.experiment(**SMALL, threads=1)
    assert fp.experiment(**SMALL, threads=3) == expected
    with ThreadPoolExecutor(2) as pool:
        assert fp.experiment(**SMALL, executor=pool) == expected
        assert pool.submit(abs, -1).result() == 1
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert fp.experiment(**SMALL, executor=pool) == expected
    monkeypatch.setattr(executors, "_SLOW_SECONDS", -1)
    assert fp.experiment(**SMALL, threads=2) == expected


def test_an_instance_does_not_depend_on_the_others():
    few = list(fp.experiment(agents=2, objects=5, instances=2, model="gaussian").rows())
    more = [row for row in fp.experiment(**SMALL).rows() if row["model"] == "gaussian"]
    assert more[: len(few)] == few


def test_an_interrupted_run_resumes_without_repeating(tmp_path, measured):
    def interrupt(done, total):
        if done == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fp.experiment(**SMALL, out=tmp_path, threads=1, progress=interrupt)
    seen = []
    result = fp.experiment(**SMALL, out=tmp_path, progress=lambda *step: seen.append(step))
    assert len(measured) == len(set(measured)) == 8
    assert seen == [(done, 8) for done in range(3, 9)]
    assert result == fp.experiment(**SMALL)


def test_a_journal_cut_anywhere_resumes(tmp_path, measured):
    expected = fp.experiment(**SMALL, out=tmp_path, threads=1)
    journal = tmp_path / "journal.jsonl"
    whole = journal.read_bytes()
    for length in [*range(0, len(whole), 37), whole.index(b"\n"), len(whole) - 1, len(whole)]:
        journal.write_bytes(whole[:length])
        measured.clear()
        assert fp.experiment(**SMALL, out=tmp_path, threads=1) == expected
        assert len(measured) == min(8, whole[length:].count(b"\n"))
        assert journal.read_bytes() == whole


@pytest.mark.parametrize("study", ["census", "price"])
def test_a_stored_journal_still_resumes(study, tmp_path, measured):
    """Its instances must also be those that the generators still give."""
    shutil.copy(FIXTURES / f"journal-{study}-v1.jsonl", tmp_path / "journal.jsonl")
    header = json.loads((tmp_path / "journal.jsonl").read_text().splitlines()[0])
    options = {key: header[key] for key in ("agents", "objects", "instances", "seed", "swap")}
    resumed = fp.experiment(**options, study=study, model=header["models"], out=tmp_path)
    assert measured == [(header["models"][-1], 1)]
    assert resumed == fp.experiment(**options, study=study, model=header["models"])


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 1},
        {"instances": 5},
        {"agents": 3},
        {"objects": 4},
        {"model": "uniform"},
        {"sigma": 0.3},
        {"swap": True},
        {"study": "price"},
    ],
    ids=str,
)
def test_a_folder_with_other_parameters_is_refused(change, tmp_path, measured):
    fp.experiment(**SMALL, out=tmp_path)
    before = contents(tmp_path)
    with pytest.raises(fp.InputError, match=f"another experiment, with {next(iter(change))}"):
        fp.experiment(**SMALL | change, out=tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("text", [b"mine", b"{}\n"])
@pytest.mark.parametrize("name", ["results.csv", "figure.png", "journal.jsonl"])
def test_other_files_are_not_overwritten(name, text, tmp_path):
    (tmp_path / name).write_bytes(text)
    with pytest.raises(fp.InputError, match="choose another folder"):
        fp.experiment(**SMALL, out=tmp_path)
    with pytest.raises(fp.InputError, match="not a folder"):
        fp.experiment(**SMALL, out=tmp_path / name)
    assert contents(tmp_path) == {name: text}


@pytest.mark.parametrize("line", ["oops", "[]", '{"model": "uniform", "index": 0, "record": [1]}'])
def test_a_damaged_line_is_named(line, tmp_path, measured):
    fp.experiment(**SMALL, out=tmp_path)
    with (tmp_path / "journal.jsonl").open("a") as journal:
        print(line, file=journal)
    with pytest.raises(fp.InputError, match="line 10"):
        fp.experiment(**SMALL, out=tmp_path)


def test_a_folder_in_use_is_refused(tmp_path, measured):
    with pytest.raises(fp.InputError, match="is running"):
        fp.experiment(
            **SMALL, out=tmp_path, progress=lambda *_: fp.experiment(**SMALL, out=tmp_path)
        )


@pytest.mark.parametrize("taken", [False, True])
def test_windows_locks_a_byte_that_no_reader_needs(taken, tmp_path, measured, monkeypatch):
    calls = []

    def locking(descriptor, mode, length):
        calls.append((os.lseek(descriptor, 0, os.SEEK_CUR) > 2**30, mode, length))
        if taken:
            raise PermissionError

    # Other modules take msvcrt as a sign of Windows when they load.
    importlib.import_module("fairpick._experiments.figures")
    monkeypatch.setattr(journals, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK="at once"))
    with pytest.raises(fp.InputError, match="is running") if taken else nullcontext():
        fp.experiment(**SMALL, out=tmp_path)
    assert calls == [(True, "at once", 1)]
    assert (tmp_path / "journal.jsonl").stat().st_size < 2000


@pytest.mark.parametrize("options", [{"agents": 10, "objects": 50}, {"time_limit": 0}], ids=str)
def test_what_cannot_be_finished_is_undecided(options):
    with pytest.raises(fp.UndecidedError):
        fp.experiment(**options)


def test_a_closed_executor_gets_one_line():
    with ThreadPoolExecutor(1) as pool:
        pass
    with pytest.raises(fp.FairpickError, match="the workers failed"):
        fp.experiment(**SMALL, executor=pool)


@pytest.mark.parametrize(
    "options",
    [
        {"instances": 0},
        {"model": []},
        {"model": ["uniform", "normal"]},
        {"study": "prices"},
        {"study": "price", "swap": True},
        {"executor": 4},
        {"executor": ""},
        {"progress": True},
        {"out": 3},
        {"out": ""},
    ],
    ids=str,
)
def test_bad_parameters_are_refused(options):
    with pytest.raises(fp.InputError):
        fp.experiment(**SMALL | options)
