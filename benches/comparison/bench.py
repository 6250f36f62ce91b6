"""Asking contenders questions, each in a process of its own, one at a time."""

import os
import pickle
import platform
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Self, TypeVar

import fairpick as fp
from comparison.peers import FAIRPICK, Contender, Environments
from comparison.section import Section
from comparison.timing import Timing

T = TypeVar("T")
# What a contender gets past its limit to stop by itself and say what it knows.
GRACE = 1.5
STARTUP = 120.0


def machine() -> str:
    cpu, info = platform.processor() or platform.machine(), Path("/proc/cpuinfo")
    if info.exists() and "model name" in (text := info.read_text()):
        cpu = text.split("model name")[1].splitlines()[0].strip(" \t:")
    software = f"Python {platform.python_version()} and fairpick {fp.__version__}"
    return f"{os.cpu_count()} logical cores ({cpu}, {platform.system()}), with {software}"


class Worker:
    def __init__(self, python: Path, contender: Contender) -> None:
        self.process = subprocess.Popen(
            [python, "-m", "comparison.worker", contender.module, contender.package],
            cwd=Path(__file__).parent.parent,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )

    def send(self, request: object) -> None:
        assert self.process.stdin
        pickle.dump(request, self.process.stdin)
        self.process.stdin.flush()

    def receive(self, seconds: float) -> Any:
        assert self.process.stdout
        with ThreadPoolExecutor(1) as reader:
            try:
                return reader.submit(pickle.load, self.process.stdout).result(seconds)
            except BaseException:
                self.process.kill()
                raise

    def stop(self) -> None:
        self.process.kill()
        self.process.communicate()


class Bench(ExitStack):
    """The workers and the scratch folder of one suite."""

    def __init__(self, environments: Environments, section: Section, *, quick: bool) -> None:
        super().__init__()
        self.environments, self.section, self.quick = environments, section, quick
        self.workers: dict[Contender, Worker] = {}
        self.versions: dict[str, str] = {}

    def __enter__(self) -> Self:
        self.scratch = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self.callback(self.restart)
        return self

    def scaled(self, full: T, quick: T) -> T:
        return quick if self.quick else full

    def restart(self) -> None:
        """Later questions get new processes, whose peak memory is their own."""
        while self.workers:
            self.workers.popitem()[1].stop()

    def ours(self, question: str, *arguments: object, limit: float = 60) -> Timing:
        return self.ask(FAIRPICK, question, *arguments, limit=limit)

    def ask(
        self, contender: Contender, question: str, *arguments: object, limit: float = 60
    ) -> Timing:
        """Time a function of the contender's module, and stop it soon after `limit` seconds."""
        worker = self._worker(contender)
        if worker is None:
            return Timing(absent="not installed")
        repeat_for = self.scaled(0.3, 0.0)
        worker.send((question, arguments, repeat_for))
        try:
            reply = worker.receive(limit + repeat_for + GRACE)
        except TimeoutError:
            self.workers.pop(contender).stop()
            return Timing(limit)
        except EOFError:
            self.workers.pop(contender).stop()
            reply = "its process died"
        if isinstance(reply, str):
            self.section.fault(f"{contender.title} failed at {question}: {reply}")
            return Timing(absent="failed")
        if contender == FAIRPICK:
            self.section.peak = max(self.section.peak, reply["peak"] or 0)
        return Timing(**reply)

    def footer(self) -> str:
        software = ", ".join(f"{name} {version}" for name, version in self.versions.items())
        return software and f"Peers: {software}."

    def _worker(self, contender: Contender) -> Worker | None:
        if contender not in self.workers:
            python = self.environments.python(contender)
            if python is None:
                return None
            self.workers[contender] = Worker(python, contender)
            if version := self.workers[contender].receive(STARTUP):
                self.versions[contender.package] = version
        return self.workers[contender]
