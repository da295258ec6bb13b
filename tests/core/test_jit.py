import sys
from pathlib import Path

import pytest

from heartstrings.core.console import COMPILING
from heartstrings.core.jit import cpu_features
from heartstrings.core.numba_internals import options_without_reference_counts
from studies import cut_short, flip_bit, heartstrings

PROGRAM = """
import sys
import numpy as np
from numba.core.compiler import CompileResult
from heartstrings.core.console import guarded
from heartstrings.core.jit import kernel

@kernel
def same(number):
    return number

if "changed" in sys.argv:  # as in a numba whose internals are others
    del CompileResult._rebuild, CompileResult._reduce
if "command" in sys.argv:
    guarded(lambda: same(0) + same(0.0))
print(same(getattr(np, sys.argv[1])(2**24 + 1)), sum(same.stats.cache_hits.values()))
"""
COMPILED, LOADED = ["16777217", "0"], ["16777217", "1"]


def call(folder, *words, **variables):
    program = folder / "program.py"
    program.write_text(PROGRAM)
    env = {"NUMBA_CACHE_DIR": str(folder / "cache"), **variables}
    return heartstrings(*words, command=[sys.executable, program], env=env).stdout.split()


def kernels_in(folder):
    return list(folder.rglob("same.*"))


@pytest.mark.slow
def test_each_processor_has_a_folder_of_its_own(tmp_path):
    generic = {"NUMBA_CPU_NAME": "generic"}
    for variables in ({}, generic, generic | {"NUMBA_CPU_FEATURES": "-sse4.2"}):
        call(tmp_path, "int64", **variables)
    assert len({file.parent for file in kernels_in(tmp_path)}) == 3


@pytest.mark.slow
def test_each_signature_has_a_file_that_cannot_pass_for_another(tmp_path):
    assert call(tmp_path, "int64") == COMPILED
    (own,) = kernels_in(tmp_path)
    call(tmp_path, "float32")
    assert call(tmp_path, "int64") == LOADED
    (other,) = set(kernels_in(tmp_path)) - {own}
    other.replace(own)
    assert call(tmp_path, "int64") == COMPILED


@pytest.mark.slow
@pytest.mark.parametrize(
    "damage", [lambda file: file.write_bytes(b""), cut_short, lambda file: flip_bit(file, -20)]
)
def test_a_damaged_cache_is_rebuilt(tmp_path, damage):
    call(tmp_path, "int64")
    for file in filter(Path.is_file, (tmp_path / "cache").rglob("*")):
        damage(file)
    assert [call(tmp_path, "int64") for _ in range(2)] == [COMPILED, LOADED]


@pytest.mark.slow
def test_without_numbas_internals_kernels_are_compiled_each_time(tmp_path):
    call(tmp_path, "int64")
    assert call(tmp_path, "int64", "changed") == COMPILED
    assert call(tmp_path, "int32", "changed") == COMPILED and len(kernels_in(tmp_path)) == 1


@pytest.mark.slow
def test_a_command_says_that_it_compiles_only_when_it_does(tmp_path):
    (program := tmp_path / "program.py").write_text(PROGRAM)

    def said(cache, *words):
        env = {"NUMBA_CACHE_DIR": str(tmp_path / cache)}
        return heartstrings("int64", *words, command=[sys.executable, program], env=env).stderr

    assert not said("of the library")
    first, second, unwritable = (said(cache, "command") for cache in ("a", "a", program))
    assert first.count(COMPILING) == 1 and "once" in first and not second
    assert "NUMBA_CACHE_DIR" in unwritable and "once" not in unwritable


PRECOMPILING = """
import heartstrings
from heartstrings.stats.logistic import _fit_and_score
from heartstrings.stats.logistic_loo import _approximate_log_odds
from heartstrings.workflow.precompile import precompile

records = heartstrings.simulated_records(4, hours=0.1)
for step in (precompile, lambda: heartstrings.compare(records, [0] * 4 + [1] * 4, explain=False)):
    step()
    print(len(_fit_and_score.signatures), len(_approximate_log_odds.signatures))
"""


def test_the_kernels_that_are_compiled_ahead_are_those_that_a_study_calls():
    printed = heartstrings("-c", PRECOMPILING, command=[sys.executable]).stdout
    assert printed.split() == ["1"] * 4


def test_this_numba_has_the_other_internals():
    from numba.core.codegen import get_host_cpu_features
    from numba.core.registry import cpu_target

    assert options_without_reference_counts() and cpu_target.target_context.refresh
    assert cpu_features() == get_host_cpu_features()
