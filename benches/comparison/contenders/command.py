"""Whole commands, from the start of Python to its exit."""

import compileall
import importlib.util
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

# pip compiles what it installs; a source tree under PYTHONDONTWRITEBYTECODE would not be.
if (spec := importlib.util.find_spec("fairpick")) and spec.origin:
    compileall.compile_dir(Path(spec.origin).parent, quiet=2)


def _python(*arguments: str) -> subprocess.CompletedProcess[str]:
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, timeout=55)
    if done.returncode:
        raise RuntimeError(f"exit status {done.returncode}: {done.stderr[-300:]}")
    return done


def run(*arguments: str) -> None:
    _python(*arguments)


def audit(values: str, allocation: str) -> Any:
    return json.loads(_python("-m", "fairpick", "audit", values, allocation, "--json").stdout)


def experiment(*options: str) -> Any:
    # A new folder each time, or the command would resume instead of working.
    with tempfile.TemporaryDirectory() as folder:
        done = _python("-m", "fairpick", "experiment", "--out", folder, "--json", *options)
        return json.loads(done.stdout)
