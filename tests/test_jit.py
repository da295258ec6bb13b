import sys

from studies import heartstrings

# The patch shows each process the empty index that it would see if another compiled at that moment.
PROGRAM = """
import sys
import numpy as np
from numba.core.caching import IndexDataCacheFile
from heartstrings.jit import kernel

@kernel
def same(number):
    return number

if "racing" in sys.argv:
    IndexDataCacheFile._load_index = lambda self: {}
if "late" in sys.argv:
    IndexDataCacheFile._save_index = lambda self, overloads: None
print(same(getattr(np, sys.argv[1])(2**24 + 1)), sum(same.stats.cache_hits.values()))
"""


def call(folder, *words, **variables):
    program = folder / "program.py"
    if not program.exists():
        program.write_text(PROGRAM)
    env = {"NUMBA_CACHE_DIR": str(folder / "cache"), **variables}
    return heartstrings(*words, command=[sys.executable, program], env=env).stdout.split()


def test_each_processor_has_a_folder_of_its_own(tmp_path):
    generic = {"NUMBA_CPU_NAME": "generic"}
    for variables in ({}, generic, generic | {"NUMBA_CPU_FEATURES": "-sse4.2"}):
        call(tmp_path, "int64", **variables)
    assert len({file.parent for file in tmp_path.rglob("*.nbc")}) == 3


def test_two_signatures_compiled_at_once_are_not_mixed_up(tmp_path):
    call(tmp_path, "int64", "racing")
    call(tmp_path, "float32", "racing", "late")
    assert call(tmp_path, "int64") == ["16777217", "1"]
