"""The coordinator's rules of shape that import-linter cannot see."""

import ast
from collections import defaultdict
from pathlib import Path

from ahasp_planner import execution

ROOT = Path(execution.__file__).parent
TREES = {path.relative_to(ROOT): ast.parse(path.read_text()) for path in ROOT.rglob("*.py")}


def attributes_written(tree):
    nodes = (node for node in ast.walk(tree) if isinstance(node, ast.Attribute))
    return [node for node in nodes if not isinstance(node.ctx, ast.Load)]


def is_own(attribute):
    return isinstance(attribute.value, ast.Name) and attribute.value.id == "self"


def test_a_part_assigns_only_to_what_it_declares():
    declared = defaultdict(set)
    for path, tree in TREES.items():
        declared[path.parts[0]] |= {node.attr for node in attributes_written(tree) if is_own(node)}
        for kind in (node for node in ast.walk(tree) if isinstance(node, ast.ClassDef)):
            fields = (line for line in kind.body if isinstance(line, ast.AnnAssign))
            declared[path.parts[0]] |= {line.target.id for line in fields}
    foreign = [
        f"{path}:{node.lineno}"
        for path, tree in TREES.items()
        for node in attributes_written(tree)
        if node.attr not in declared[path.parts[0]]
    ]
    assert len(declared) > 9 and not foreign


def test_at_most_two_files_ask_whether_there_is_traffic():
    def asks(node):
        conditions = node.values if isinstance(node, ast.BoolOp) else [getattr(node, "test", None)]
        return any(getattr(condition, "attr", "") == "traffic" for condition in conditions)

    assert 0 < sum(any(map(asks, ast.walk(tree))) for tree in TREES.values()) <= 2
