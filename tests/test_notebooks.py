"""The notebooks run in the Sage kernel and give the output that they are stored with."""

import copy
import os

import pytest

from .support import ROOT

nbclient = pytest.importorskip("nbclient", reason="running notebooks needs nbclient")
nbformat = pytest.importorskip("nbformat")
pytest.importorskip("passagemath_singular", reason="the stored output is that of passagemath")


def shown(cell):
    text = "".join(
        output.get("text", "") for output in cell.outputs if output.get("name") == "stdout"
    )
    results = [output["data"] for output in cell.outputs if "data" in output]
    return text, [(data["text/plain"], sorted(data)) for data in results]


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda p: p.name)
def test_notebook(path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    stored = nbformat.read(path, as_version=4)
    fresh = nbclient.NotebookClient(copy.deepcopy(stored), timeout=300).execute()
    assert stored.metadata.kernelspec.name == "sagemath"
    for old, new in zip(stored.cells, fresh.cells):
        if old.cell_type == "code":
            assert shown(new) == shown(old), old.source
