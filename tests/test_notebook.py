"""Results as a real Jupyter kernel displays them."""

import base64
import sys

import pytest

pytest.importorskip("ipykernel")
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import KernelManager

START = """
import fairpick as fp
instance = fp.Instance([[8, 2, 1], [5, 1, 5]], ["<b>Ann</b>", "Bo"], ["lamp", "desk", "rug"])
allocation = fp.Allocation.from_owners(instance, [0, 0, 1])
"""


class ThisPython(KernelManager):
    """Whatever kernels the user has registered."""

    kernel_spec = KernelSpec(
        argv=[sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    )


@pytest.fixture(scope="module")
def cell(tmp_path_factory):
    """Runs a cell, and gives what it displays by media type."""
    folder = tmp_path_factory.mktemp("kernel")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IPYTHONDIR", str(folder))
        manager = ThisPython(ip="127.0.0.1", connection_file=str(folder / "kernel.json"))
        manager.start_kernel()
    client = manager.client()

    def cell(code):
        messages = []
        client.execute_interactive(code, output_hook=messages.append, timeout=120)
        assert [m["content"] for m in messages if m["msg_type"] in ("error", "stream")] == []
        return [m["content"]["data"] for m in messages if "data" in m["content"]]

    try:
        client.start_channels()
        client.wait_for_ready(timeout=120)
        cell(START)
        yield cell
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


@pytest.mark.parametrize(
    "code", ["instance", "allocation", "fp.audit(allocation)", "fp.divide(instance)"]
)
def test_a_result_shows_as_html_and_as_text(cell, code):
    [shown] = cell(code)
    assert "&lt;b&gt;Ann&lt;/b&gt;" in shown["text/html"]
    assert "<b>Ann" not in shown["text/html"]
    assert "<b>Ann</b>" in shown["text/plain"]
    assert "lamp" in shown["text/plain"]


def test_a_census_shows_as_a_table_and_others_as_sentences(cell):
    [census], [shares] = cell("fp.census(instance)"), cell("fp.shares(instance)")
    assert "<table" in census["text/html"]
    assert "maxmin" in shares["text/plain"].lower()
    [verdict] = cell("verdict = fp.check(allocation, 'envy-free'); verdict")
    assert "Bo" in verdict["text/plain"]
    assert "Verdict(" not in verdict["text/plain"]


@pytest.mark.parametrize("before", ["", "%matplotlib inline"])
def test_a_figure_shows_once(cell, before):
    cell(before)
    [shown] = cell("fp.plot_relation(fp.relation(instance))")
    assert base64.b64decode(shown["image/png"]).startswith(b"\x89PNG")
