"""The project's own files, and the outside tools that some tests run."""

import os
import shutil
import sys
from pathlib import Path

import orjson
import pytest

ROOT = Path(__file__).parents[2]
PATH = os.pathsep.join((str(Path(sys.executable).parent), os.environ["PATH"], str(ROOT / ".tools")))


def example(name):
    return orjson.loads((ROOT / "examples" / f"{name}.json").read_bytes())


def tool(name):
    if found := shutil.which(name, path=PATH):
        return found
    return (pytest.fail if os.environ.get("REQUIRE_TOOLS") else pytest.skip)(
        f"{name} is missing; run scripts/system-tools"
    )
