"""These tests run on the installed package, and compare it with the `mfng` that came in the same wheel."""

import json
import subprocess
import sysconfig
from pathlib import Path

import mfng
import pytest


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def scripts():
    return Path(sysconfig.get_path("scripts"))


@pytest.fixture
def command(scripts):
    def run(line):
        output = subprocess.run([scripts / "mfng", *line.split()], check=True, capture_output=True).stdout
        return json.loads(output) if "--json" in line else output

    return run


@pytest.fixture
def model():
    """It has isolated nodes, and is saved as model.json."""
    model = mfng.Model([0.3, 0.7], [[0.9, 0.2], [0.2, 0.3]], iterations=6, nodes=1500, normalized=False)
    model.save("model.json")
    return model
