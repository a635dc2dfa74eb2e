"""The tree: small folders, and imports that run one way."""

import ast
import graphlib
from collections import Counter, defaultdict
from pathlib import Path

ROOT = Path(__file__).parents[1]
# Each may import only from itself and those before it.
LAYERS = {
    "horbc_core": "horbc_core",
    "horbc.templates": "templates",
    "horbc.adapters": "adapters",
    "horbc.validation": "validation",
    "horbc": "horbc",
}
MOST_FILES = 16  # besides __init__.py


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_packages_import_only_those_below_them():
    packages = list(LAYERS)
    for rank, folder in enumerate(LAYERS.values()):
        for path in (ROOT / folder).rglob("*.py"):
            for name in imports(path):
                owners = [n for n, each in enumerate(packages) if f"{name}.".startswith(f"{each}.")]
                assert min(owners, default=0) <= rank, f"{path} imports {name}"


def files_below(*folders):
    paths = (path for folder in folders for path in (ROOT / folder).rglob("*"))
    return [path for path in paths if path.is_file() and "__pycache__" not in path.parts]


def module_imports():
    """Pairs of importing and imported file, those inside functions included."""
    modules = {
        ".".join([package, *path.relative_to(ROOT / folder).with_suffix("").parts]): path
        for package, folder in LAYERS.items()
        for path in (ROOT / folder).rglob("*.py")
    }
    for path in modules.values():
        for name in imports(path):
            parent = name.rpartition(".")[0]
            for each in (name, f"{name}.__init__", parent, f"{parent}.__init__"):
                if each in modules:
                    yield path.relative_to(ROOT), modules[each].relative_to(ROOT)
                    break


def assert_no_cycle(pairs):
    graph = defaultdict(set)
    for importer, imported in pairs:
        graph[str(importer)].add(str(imported))
    assert graph
    graphlib.TopologicalSorter(graph).prepare()


def test_modules_import_one_way():
    assert_no_cycle(module_imports())


def test_folders_side_by_side_import_one_way():
    """The modules that lie in their parent folder serve them all."""
    assert_no_cycle(
        (first, second)
        for importer, imported in module_imports()
        for first in importer.parents
        for second in imported.parents
        if first != second and first.parent == second.parent and first.name and second.name
    )


def test_no_folder_is_crowded():
    files = files_below(*LAYERS.values(), "tests", "benchmarks", "scripts")
    counts = Counter(path.parent for path in files if path.name != "__init__.py")
    assert {folder: count for folder, count in counts.items() if count > MOST_FILES} == {}
