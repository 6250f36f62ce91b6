import hashlib

import numpy as np
import pytest

import fairpick as fp

MODELS = ["uniform", "gaussian", "single-peaked", "same-order", "spliddit"]


def values(model, agents=200, objects=200, **options):
    return np.array(fp.generate(model, agents=agents, objects=objects, **options).values)


@pytest.mark.parametrize("model", MODELS)
def test_the_seed_and_the_index_decide_the_instance(model):
    draws = [values(model, 3, 10, seed=s, index=i).tolist() for s in (0, 1) for i in (0, 1)]
    assert values(model, 3, 10).tolist() == draws[0]
    assert len(set(map(str, draws))) == 4
    assert values(model, 1, 1).shape == (1, 1)


def test_uniform_values_are_the_documented_stream():
    stream = hashlib.shake_128(b"uniform/2x3/5/7/values").digest(48)
    words = [int.from_bytes(stream[at : at + 8], "little") % 101 for at in range(0, 48, 8)]
    assert values("uniform", 2, 3, seed=5, index=7).ravel().tolist() == words


def test_uniform_values_cover_0_to_100_evenly():
    counts = np.bincount(values("uniform").ravel())
    assert len(counts) == 101
    assert np.abs(counts - counts.mean()).max() < 4 * counts.mean() ** 0.5


def test_gaussian_values_spread_around_a_common_value():
    centres = values("gaussian", 50, 2000, sigma=0)
    assert (centres == centres[0]).all()
    assert set(centres[0]) == set(range(1, 101))
    deviations = (values("gaussian", 50, 2000) / centres - 1)[:, centres[0] > 30]
    assert deviations.mean() == pytest.approx(0, abs=0.005)
    assert deviations.std() == pytest.approx(0.2, abs=0.005)
    assert (np.abs(deviations) < 0.4).mean() == pytest.approx(0.954, abs=0.005)
    assert (values("gaussian", sigma=1) == 0).mean() == pytest.approx(0.17, abs=0.02)


def test_single_peaked_values_rise_and_then_fall():
    rows = values("single-peaked", objects=8)
    for row in rows:
        assert (np.diff(row[: row.argmax() + 1]) >= 0).all()
        assert (np.diff(row[row.argmax() :]) <= 0).all()
    assert set(rows.argmax(axis=1)) == set(range(8))


def test_same_order_values_fall_together():
    rows = values("same-order", objects=8)
    assert (np.diff(rows) <= 0).all()
    assert len(set(map(tuple, rows))) == len(rows)


@pytest.mark.parametrize("objects", [1, 7, 3000])
def test_spliddit_agents_spend_1000_points(objects):
    assert set(values("spliddit", 5, objects).sum(axis=1)) == {1000}


@pytest.mark.parametrize(
    "options",
    [
        {"model": "normal"},
        {"agents": 0},
        {"objects": 10**9},
        {"seed": -1},
        {"index": 0.5},
        {"sigma": -0.1},
        {"sigma": float("nan")},
        {"sigma": "wide"},
    ],
    ids=str,
)
def test_bad_parameters_are_refused(options):
    with pytest.raises(fp.InputError):
        fp.generate(**{"model": "gaussian", "agents": 2, "objects": 2, **options})
