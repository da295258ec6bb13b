"""Hashes of values, files and code, which show when a result is out of date."""

import ast
import contextlib
import functools
import hashlib
import json
import os
import sys
import time
from importlib import metadata
from pathlib import Path

from heartstrings.core.atomic import read_checked, write_checked
from heartstrings.core.paths import PACKAGE, user_cache

# The libraries on whose versions a result can depend, by the names under which they are imported.
_LIBRARIES = {
    "Bio": "biopython",
    "PIL": "pillow",
    **{name: name for name in ("fitdecode", "jinja2", "matplotlib", "numba", "numpy")},
    **{name: name for name in ("bioread", "edfio", "openpyxl", "pandas", "scipy", "wfdb")},
}
# A file that is newer than this could change again and keep its timestamps.
_CLOCK_TICK_SECONDS = 2
_LARGE_BYTES = 20_000_000
_known_hashes: dict[tuple[int, ...], str] = {}


def digest(content: object) -> str:
    """Return a short SHA-256 hash of a value, taken from its JSON text."""
    return hashlib.sha256(json.dumps(content, default=str).encode()).hexdigest()[:24]


def file_hash(path: Path) -> str:
    """Return the file's SHA-256. A process reads a file only once while it stays untouched.

    The hash of a large file is also kept on disk, since every job of a run would read it again.
    """
    with path.open("rb") as stream:
        status = os.fstat(stream.fileno())
        # The system sets ctime at every change, and no program can set it back.
        state = status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
        if state in _known_hashes:
            return _known_hashes[state]
        note = user_cache() / "hashes" / digest(state) if status.st_size > _LARGE_BYTES else None
        if note and (noted := read_checked(note)):
            return noted.decode()
        is_settled = time.time() - status.st_ctime > _CLOCK_TICK_SECONDS
        sha256 = hashlib.file_digest(stream, "sha256").hexdigest()
    if is_settled:
        _known_hashes[state] = sha256
        if note:
            with contextlib.suppress(OSError):
                write_checked(note, sha256.encode())
    return sha256


def without_working_folder(text: str) -> str:
    """Make the paths in a text relative, so that its hash is the same wherever the study is."""
    return text.replace(f"{Path.cwd()}/", "")


@functools.cache
def code_fingerprint(*patterns: str | Path, within: str = "") -> str:
    """Hash these files, or patterns in the package, and all that they import from it.

    The versions of the libraries that they import count too. Comments, docstrings and layout do
    not. With `within`, only the package's modules in that folder are followed.
    """
    pending: list[Path] = []
    for pattern in patterns:
        files = [pattern] if isinstance(pattern, Path) else list(PACKAGE.glob(pattern))
        assert files, f"No file matches {pattern}, so a change to it would renew nothing."
        pending += files
    hashes, libraries = dict[Path, str](), set[str]()
    while pending:
        path = pending.pop()
        if path not in hashes:
            hashes[path], imported, file_libraries = _read_code(path)
            libraries.update(file_libraries)
            pending += [f for f in imported if not within or f.is_relative_to(PACKAGE / within)]
    return digest([sorted(hashes.values()), list(map(_version, sorted(libraries)))])


@functools.cache
def _version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:  # an optional one
        return ""


@functools.cache
def _read_code(path: Path) -> tuple[str, list[Path], list[str]]:
    """Return the hash of a file's code, and the package modules and libraries that it imports."""
    if path.suffix != ".py":
        return file_hash(path), [], []
    # Parsing the package takes a second, and every job would do it again.
    source, is_root = path.read_bytes(), path == PACKAGE / "__init__.py"
    key = digest([hashlib.sha256(source).hexdigest(), is_root, _parser_version()])
    cache_file = user_cache() / "code" / key
    if not (parsed := read_checked(cache_file)):
        parsed = json.dumps(_parse_source(source, is_root)).encode()
        with contextlib.suppress(OSError):
            write_checked(cache_file, parsed)
    code, modules, libraries = json.loads(parsed)
    return code, list(map(_module_file, modules)), libraries


@functools.cache
def _parser_version() -> str:
    return sys.version + file_hash(Path(__file__))


def _parse_source(source: bytes, is_root: bool) -> tuple[str, list[str], list[str]]:
    tree, imported = ast.parse(source), list[str]()
    if is_root:
        # Jobs take only the version from here. The rest is the API, on which no result depends.
        tree.body = [line for line in tree.body if ast.unparse(line).startswith("__version__")]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            imported += [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = [line for line in node.body if not _is_docstring(line)]
    modules = [name for name in imported if name.partition(".")[0] == PACKAGE.name]
    packages = {name.partition(".")[0] for name in imported}
    return digest(ast.dump(tree)), modules, [_LIBRARIES[p] for p in packages & _LIBRARIES.keys()]


def _is_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


def _module_file(name: str) -> Path:
    """Return the file of a module, given its dotted name or that of something in it."""
    modules = _modules_in(PACKAGE)
    return modules.get(name) or modules.get(name.rpartition(".")[0]) or PACKAGE / "__init__.py"


@functools.cache
def _modules_in(package: Path) -> dict[str, Path]:
    files = {".".join(file.parts[len(package.parts) - 1 :]): file for file in package.rglob("*.py")}
    return {name.removesuffix(".py").removesuffix(".__init__"): files[name] for name in files}
