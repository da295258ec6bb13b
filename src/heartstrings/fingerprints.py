"""Hashes of values, files and code, by which work is known to be out of date."""

import ast
import contextlib
import functools
import hashlib
import json
import sys
from pathlib import Path

from heartstrings.atomic import read_json, write_text
from heartstrings.installation import PACKAGE
from heartstrings.user_cache import user_cache


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, default=str).encode()).hexdigest()[:24]


def file_hash(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@functools.cache
def code_fingerprint(*patterns: str | Path, within: str = "") -> str:
    """A hash of these files, or patterns in the package, and of all that they import from it.

    Comments, docstrings and layout do not count. With `within`, only imports from there do.
    """
    waiting: list[Path] = []
    for pattern in patterns:
        waiting += [pattern] if isinstance(pattern, Path) else PACKAGE.glob(pattern)
    hashes: dict[Path, str] = {}
    while waiting:
        path = waiting.pop()
        if path not in hashes:
            hashes[path], imported = _read_code(path)
            if path.name != "choices.py":
                waiting += [f for f in imported if not within or f.is_relative_to(PACKAGE / within)]
    return digest(sorted(hashes.values()))


@functools.cache
def _read_code(path: Path) -> tuple[str, list[Path]]:
    """The hash of what a file does, and the package's modules that it imports."""
    if path.suffix != ".py":
        return file_hash(path), []
    # Parsing the package takes a second, and every job would do it again.
    source, is_top = path.read_bytes(), path == PACKAGE / "__init__.py"
    key = digest([hashlib.sha256(source).hexdigest(), is_top, _parser_version()])
    kept, parsed = user_cache() / "code" / f"{key}.json", None
    with contextlib.suppress(OSError):
        parsed = read_json(kept)
    if not parsed:
        parsed = _parsed(source, is_top)
        with contextlib.suppress(OSError):
            write_text(kept, json.dumps(parsed))
    return parsed[0], list(map(_file_of, parsed[1]))


@functools.cache
def _parser_version() -> str:
    return sys.version + file_hash(Path(__file__))


def _parsed(source: bytes, is_top: bool) -> tuple[str, list[str]]:
    tree, imported = ast.parse(source), list[str]()
    if is_top:
        # Jobs take only the version from here. The rest is the interface, which no result rests on.
        tree.body = [line for line in tree.body if ast.unparse(line).startswith("__version__")]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            imported += [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = [line for line in node.body if not _is_docstring(line)]
    own = [name for name in imported if name.partition(".")[0] == PACKAGE.name]
    return digest(ast.dump(tree)), own


def _is_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


def _file_of(name: str) -> Path:
    """The file that holds a module, or a name within a module."""
    modules = _modules_in(PACKAGE)
    return modules.get(name) or modules.get(name.rpartition(".")[0]) or PACKAGE / "__init__.py"


@functools.cache
def _modules_in(package: Path) -> dict[str, Path]:
    files = {".".join(file.parts[len(package.parts) - 1 :]): file for file in package.rglob("*.py")}
    return {name.removesuffix(".py").removesuffix(".__init__"): files[name] for name in files}
