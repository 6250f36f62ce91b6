"""The commands as real processes: stopped, killed, and spread over Dask workers."""

import json
import signal
import socket
import subprocess
import sys
import time

import pytest

import fairpick as fp
from known import INSTANCES

PATIENCE = 120
posix = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")


@pytest.fixture
def start(tmp_path):
    processes = []

    def start(module, arguments, output=subprocess.PIPE):
        command = [sys.executable, "-m", module, *arguments.split()]
        streams = {"stdout": output, "stderr": output}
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


def test_a_dask_run_survives_the_loss_of_a_worker(start, tmp_path):
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            n_workers=0, scheduler_kwargs={"dashboard": False}, **loopback
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        address = cluster.scheduler_address
        options = "--host 127.0.0.1 --nthreads 1 --no-nanny --no-dashboard"
        options += " --dashboard-address 127.0.0.1:0 --local-directory ."
        workers = [
            start(
                "distributed.cli.dask_worker",
                f"{address} {options} --name {name}",
                subprocess.DEVNULL,
            )
            for name in ("doomed", "steady")
        ]
        client.wait_for_workers(2, timeout=PATIENCE)
        (doomed,) = (w for w in cluster.scheduler.workers.values() if w.name == "doomed")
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


def test_a_scheduler_that_does_not_answer_gets_one_line(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("fairpick._experiments.executors._CONNECT_SECONDS", 0.2)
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
