"""The commands as real processes: stopped, killed, and spread over Dask workers."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import pytest

import fairpick as fp
from known import INSTANCES

PATIENCE = 120
posix = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")


@pytest.fixture
def start(tmp_path):
    processes = []

    def start(module, arguments, output=subprocess.PIPE, **variables):
        command = [sys.executable, "-m", module, *arguments.split()]
        streams = {"stdout": output, "stderr": output, "env": os.environ | variables}
        processes.append(subprocess.Popen(command, cwd=tmp_path, text=True, **streams))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.communicate()


def finish(process, status=0):
    output, errors = process.communicate(timeout=PATIENCE)
    assert process.returncode == status, errors
    assert "Traceback" not in errors
    return output, errors


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def saved(folder):
    journal = folder / "journal.jsonl"
    lines = journal.read_text().split("\n")[1:-1] if journal.exists() else []
    return [(entry["model"], entry["index"]) for entry in map(json.loads, lines)]


def test_census_prints_the_known_table(start, tmp_path):
    values, *_, expected = INSTANCES["tied 3x8"]
    (tmp_path / "values.csv").write_text("\n".join(",".join(map(str, row)) for row in values))
    output, _ = finish(start("fairpick", "census values.csv --json"))
    assert [list(row.values()) for row in json.loads(output)["counts"].values()] == expected


def test_a_generated_instance_that_is_too_large_is_offered_a_sample(start, tmp_path):
    finish(start("fairpick", "generate --model spliddit --agents 10 --objects 50 --out big.csv"))
    assert fp.read(tmp_path / "big.csv") == fp.generate("spliddit", agents=10, objects=50)
    output, errors = finish(start("fairpick", "census big.csv"), status=3)
    assert output == ""
    assert "--sample K" in errors


@posix
def test_the_same_command_resumes_after_ctrl_c_and_after_a_kill(start, tmp_path):
    command = "experiment --objects 8 --instances 250 --model uniform --out run --json"
    folder, kept = tmp_path / "run", []
    for stop, status in [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)]:
        process = start("fairpick", f"{command} --threads 2")
        wait_for(lambda kept=kept: len(saved(folder)) >= len(kept) + 10)
        process.send_signal(stop)
        _, errors = finish(process, status)
        assert ("the same command resumes" in errors) == (stop == signal.SIGINT)
        assert saved(folder)[: len(kept)] == kept
        kept = saved(folder)
    output, errors = finish(start("fairpick", command))
    assert errors.startswith(f"{len(kept)} of 250 instances done")
    assert sorted(saved(folder)) == [("uniform", index) for index in range(250)]
    expected = fp.experiment(objects=8, instances=250, model="uniform")
    assert json.loads(output) == expected.to_dict()


ORPHANING = """
import multiprocessing, os, signal
from concurrent.futures import ProcessPoolExecutor
import fairpick as fp

def die(done, total):
    if done:
        print(multiprocessing.active_children()[0].pid, flush=True)
        os.kill(os.getpid(), signal.SIGKILL)

pool = ProcessPoolExecutor(1, multiprocessing.get_context("fork"))
fp.experiment(objects=4, instances=3, out="run", executor=pool, progress=die)
"""


@posix
def test_a_forked_orphan_does_not_block_the_resumption(start, tmp_path, monkeypatch):
    monkeypatch.setattr("fairpick._experiments.experiment._write", lambda result, folder: None)
    (tmp_path / "orphaning.py").write_text(ORPHANING)
    parent = start("orphaning", "")
    orphan = int(parent.stdout.readline())
    try:
        assert parent.wait(PATIENCE) == -signal.SIGKILL
        assert len(saved(tmp_path / "run")) >= 1
        fp.experiment(objects=4, instances=3, out=tmp_path / "run")
        assert len(saved(tmp_path / "run")) == 6
    finally:
        os.kill(orphan, signal.SIGKILL)


def test_any_executor_is_refused_on_another_release(monkeypatch):
    monkeypatch.setattr("fairpick._experiments.cluster.VERSION", "99.0")
    with (
        ProcessPoolExecutor(1, get_context("spawn")) as pool,
        pytest.raises(fp.FairpickError, match=f"99.0 .it has fairpick {fp.__version__}"),
    ):
        fp.experiment(objects=4, instances=1, executor=pool)


@pytest.fixture
def client():
    """Of a scheduler in this process, which has no workers yet."""
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            n_workers=0, scheduler_kwargs={"dashboard": False}, **loopback
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def start_worker(start, client, name, **variables):
    options = "--host 127.0.0.1 --nthreads 1 --no-nanny --no-dashboard"
    options += f" --dashboard-address 127.0.0.1:0 --local-directory . --name {name}"
    arguments = f"{client.cluster.scheduler_address} {options}"
    return start("distributed.cli.dask_worker", arguments, subprocess.DEVNULL, **variables)


def test_a_dask_run_survives_the_loss_of_a_worker(start, client, tmp_path):
    address = client.cluster.scheduler_address
    workers = [start_worker(start, client, name) for name in ("doomed", "steady")]
    client.wait_for_workers(2, timeout=PATIENCE)
    (doomed,) = (w for w in client.cluster.scheduler.workers.values() if w.name == "doomed")
    command = f"experiment --objects 9 --instances 60 --out run --json --scheduler {address}"
    process = start("fairpick", command)
    wait_for(lambda: len(saved(tmp_path / "run")) >= 5 and len(doomed.processing) > 0)
    workers[0].kill()
    assert len(saved(tmp_path / "run")) < 120
    output, _ = finish(process)
    assert json.loads(output) == fp.experiment(objects=9, instances=60).to_dict()
    assert len(saved(tmp_path / "run")) == 120

    small = {"agents": 2, "objects": 5, "instances": 3, "study": "price"}
    assert fp.experiment(**small, executor=client) == fp.experiment(**small)
    assert client.status == "running"


def test_a_dask_worker_that_cannot_take_part_is_named(start, client, tmp_path, monkeypatch):
    monkeypatch.setattr("fairpick._experiments.executors._SILENT_SECONDS", 0)
    (tmp_path / "fairpick.py").write_text("raise ModuleNotFoundError('No module named fairpick')")
    start_worker(start, client, "bare", PYTHONPATH=str(tmp_path))
    # It joins once the run has begun, and is there already for the second.
    named = r"the worker at tcp://127.0.0.1:\d+ cannot run fairpick .*No module named"
    with pytest.warns(fp.FairpickWarning, match="has no worker"):
        for _ in range(2):
            with pytest.raises(fp.FairpickError, match=named):
                fp.experiment(objects=4, instances=1, executor=client, time_limit=PATIENCE)

    versions = client.get_versions()
    next(iter(versions["workers"].values()))["packages"]["distributed"] = "2020.12.0"
    monkeypatch.setattr(client, "get_versions", lambda: versions)
    with pytest.raises(fp.FairpickError, match=r"the worker at .* runs Dask 2020\.12\.0"):
        fp.experiment(objects=4, instances=1, executor=client)


def test_a_scheduler_on_another_dask_gets_one_line(start, client):
    def identity(**_):
        raise TypeError("identity() got an unexpected keyword argument")

    client.cluster.scheduler.handlers["identity"] = identity
    command = f"experiment --scheduler {client.cluster.scheduler_address}"
    _, errors = finish(start("fairpick", command), status=2)
    assert "does not work with this machine's Dask" in errors.splitlines()[-1]


def test_a_scheduler_that_does_not_answer_gets_one_line(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("fairpick._experiments.cluster._CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(fp.InputError, match="cannot reach a Dask scheduler"):
            fp.experiment(executor=f"tcp://127.0.0.1:{silent.getsockname()[1]}")


def test_a_malformed_address_gets_one_line(start):
    pytest.importorskip("distributed")
    _, errors = finish(start("fairpick", "experiment --scheduler tpc://127.0.0.1:0"), status=2)
    assert "cannot reach a Dask scheduler" in errors.splitlines()[-1]


def test_a_scheduler_without_dask_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(fp.InputError, match=r"fairpick\[dask\]"):
        fp.experiment(executor="tcp://127.0.0.1:0")
