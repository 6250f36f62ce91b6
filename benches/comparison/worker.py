"""A process that times one contender: pickled requests in, pickled measurements out."""

import gc
import importlib
import importlib.metadata
import os
import pickle
import statistics
import sys
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from comparison.contenders import OutOfTime

MOST_RUNS = 15


def peak_bytes() -> int | None:
    """From /proc, since getrusage would report the parent's peak if that is higher."""
    status = Path("/proc/self/status")
    if not status.exists():
        return None
    return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024


def run_once(function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[float, Any, bool]:
    start = time.perf_counter()
    try:
        answer = function(*arguments)
        if callable(answer):
            start = time.perf_counter()
            answer = answer()
    except OutOfTime as stopped:
        return time.perf_counter() - start, stopped.known, False
    return time.perf_counter() - start, answer, True


def measure(
    function: Callable[..., Any], arguments: tuple[Any, ...], repeat_for: float
) -> dict[str, Any]:
    gc.collect()
    until = time.perf_counter() + repeat_for
    runs = [run_once(function, arguments)]
    while runs[-1][2] and len(runs) < MOST_RUNS and time.perf_counter() < until:
        runs.append(run_once(function, arguments))
    seconds = statistics.median(run[0] for run in runs)
    return {
        "seconds": seconds,
        "answer": runs[-1][1],
        "finished": runs[-1][2],
        "peak": peak_bytes(),
    }


def main(module_name: str, package: str) -> None:
    replies = os.fdopen(os.dup(1), "wb")
    # Solvers print, and must not print into the replies.
    os.dup2(2, 1)
    module = importlib.import_module(f"comparison.contenders.{module_name}")
    reply: object = importlib.metadata.version(package) if package else ""
    while True:
        pickle.dump(reply, replies)
        replies.flush()
        try:
            name, arguments, repeat_for = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        try:
            reply = measure(getattr(module, name), arguments, repeat_for)
        except Exception as error:
            traceback.print_exc()
            reply = repr(error)


if __name__ == "__main__":
    main(*sys.argv[1:])
