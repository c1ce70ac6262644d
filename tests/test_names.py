import ast
from collections import defaultdict

from tests.support.files import ROOT


def test_no_two_classes_share_a_name():
    homes = defaultdict(list)
    for path in (ROOT / "service").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ClassDef) and node.name != "Meta":  # marshmallow's name for a schema's settings
                homes[node.name.lstrip("_")].append(str(path.relative_to(ROOT)))
    assert len(homes) > 100
    shared = {name: paths for name, paths in homes.items() if len(paths) > 1}
    assert not shared, str(shared)
