"""The project's own files, and the outside tools that some tests run."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import orjson
import pytest

ROOT = Path(__file__).parents[2]
PATH = os.pathsep.join((str(Path(sys.executable).parent), os.environ["PATH"], str(ROOT / ".tools")))


def example(name):
    return orjson.loads((ROOT / "examples" / f"{name}.json").read_bytes())


def _missing(name):
    (pytest.fail if os.environ.get("REQUIRE_TOOLS") else pytest.skip)(f"{name} is missing; run scripts/system-tools")


def tool(name):
    return shutil.which(name, path=PATH) or _missing(name)


def run_in_r(script, folder):
    """What it prints."""
    if subprocess.run(
        [tool("Rscript"), "-e", "library(survey); library(jsonlite)"], capture_output=True, check=False
    ).returncode:
        _missing("R's survey or jsonlite package")
    return subprocess.check_output([tool("Rscript"), "-"], input=script, cwd=folder, text=True)
