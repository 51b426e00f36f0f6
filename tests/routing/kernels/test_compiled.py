import ast
import functools
import shutil

import numpy as np
import pytest

from routing.cache import PACKAGE, kernel_sources, kernel_version
from routing.kernels.heap import new_heap, push
from routing.search.dijkstra import steps_to


def test_the_tests_would_notice_a_kernel_that_leaves_its_arrays():
    nothing = np.empty(0, np.int32)
    with pytest.raises(IndexError):
        steps_to(3, nothing, nothing)


def test_an_inner_function_refuses_a_call_from_python():
    with pytest.raises(TypeError, match="Only a kernel can call push"):
        push(new_heap(1), 1, 2, 3)


@pytest.fixture
def package(tmp_path):
    """A copy to edit."""
    ignored = shutil.ignore_patterns("__pycache__", "demo")
    return shutil.copytree(PACKAGE, tmp_path / "routing", ignore=ignored)


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def test_code_that_no_kernel_uses_keeps_the_kernels(package):
    for name in ("trip.py", "network/profiles.py"):
        (package / name).write_bytes((package / name).read_bytes() + b"\nMORE = 1\n")
    assert kernel_version(package) == kernel_version()


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("network/graph.py", "UNREACHED = ", "UNREACHED = 1 + "),
        ("network/graph.py", "    head: Ints\n", "    tail: Ints\n    head: Ints\n"),
        ("kernels/heap.py", " < ", " <= "),
        ("kernels/compiled.py", '"nogil": True', '"nogil": False'),
    ],
    ids=["constant", "field", "callee", "option"],
)
def test_a_change_to_what_is_compiled_discards_the_kernels(package, name, old, new):
    edit(package / name, old, new)
    assert kernel_version(package) != kernel_version()


def files_that_kernels_use(package):
    """Follows each name in a kernel or its signature to where it is defined, and so on."""
    trees = {path: parsed(path.read_bytes()) for path in package.rglob("*.py")}
    meanings, waiting, seen = {path: {} for path in trees}, [], set()

    def file_of(module):
        stem = package.parent.joinpath(*module.split("."))
        return next(
            (f for f in (stem.with_suffix(".py"), stem / "__init__.py") if f in trees), None
        )

    def names_in(node):
        return {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}

    for path, tree in trees.items():
        for node in tree.body:
            for name in filter(None, [getattr(node, "name", None), *stored_by(node)]):
                meanings[path][name] = node
        for node in imports_and_kernels(tree):
            if isinstance(node, ast.ImportFrom | ast.Import):
                meanings[path] |= {(a.asname or a.name).split(".")[0]: node for a in node.names}
            else:
                seen.add((path, None))
                waiting += [(path, name) for name in names_in(node)]
    while waiting:
        path, name = wanted = waiting.pop()
        node = meanings[path].get(name)
        is_alias = isinstance(node, ast.AnnAssign) and "TypeAlias" in names_in(node.annotation)
        if wanted in seen or node is None or is_alias:
            continue
        seen.add(wanted)
        if isinstance(node, ast.ImportFrom | ast.Import):
            (alias,) = (a for a in node.names if (a.asname or a.name).split(".")[0] == name)
            assert not getattr(node, "level", 0), f"{path} has a relative import"
            module = getattr(node, "module", "")
            if whole := file_of(f"{module}.{alias.name}".strip(".")):
                waiting += [(whole, each) for each in meanings[whole]]
            elif source := module and file_of(module):
                waiting.append((source, alias.name))
        elif isinstance(node, ast.ClassDef):  # a kernel sees fields, and no methods
            fields = [each for each in node.body if not isinstance(each, ast.FunctionDef)]
            waiting += [(path, each) for part in node.bases + fields for each in names_in(part)]
        elif path.name != "compiled.py":  # It only compiles, and is not compiled.
            waiting += [(path, each) for each in names_in(node)]
    return {path for path, _ in seen}


parsed = functools.cache(ast.parse)


@functools.cache
def imports_and_kernels(tree):
    return [
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom | ast.Import)
        or any(map(is_compiler, getattr(node, "decorator_list", [])))
        or (isinstance(node, ast.Call) and is_compiler(node.func))
    ]


def stored_by(node):
    targets = getattr(node, "targets", []) or [getattr(node, "target", ast.Pass())]
    return [each.id for part in targets for each in ast.walk(part) if isinstance(each, ast.Name)]


def is_compiler(node):
    name = getattr(node, "id", None) or getattr(node, "attr", None)
    return name in ("kernel", "allocating_kernel", "inner")


def test_the_key_holds_each_file_that_a_kernel_uses_and_no_other():
    assert files_that_kernels_use(PACKAGE) == set(kernel_sources()), "See routing/cache.py."


def test_a_constant_from_a_file_outside_the_key_would_be_noticed(package):
    (package / "tuning.py").write_text("WIDTH = 4\n")
    with (package / "kernels/heap.py").open("a") as file:
        file.write("from routing.tuning import WIDTH\nHALF = WIDTH // 2\n")
        file.write("@kernel\ndef half():\n    return HALF\n")
    assert files_that_kernels_use(package) - set(kernel_sources(package)) == {package / "tuning.py"}
