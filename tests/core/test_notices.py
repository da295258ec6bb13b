import ast
import pickle
import string

import numpy as np
import pytest
from pydantic import TypeAdapter

from heartstrings.core.errors import InputError, file_error, record_error
from heartstrings.core.notices import (
    Notice,
    collected_notices,
    merge_similar,
    notice,
    python_syntax,
    sentences,
    warn,
)
from heartstrings.core.paths import PACKAGE


def calls_in_the_source():
    """Yield the code, the keywords and whether more are unpacked, of each notice that is made."""
    for file in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            name = isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2]
            if name in ("warn", "notice") and isinstance(node.args[0], ast.Constant):
                keywords = {keyword.arg for keyword in node.keywords}
                yield node.args[0].value, keywords - {None}, None in keywords


def fields_of(template):
    for _, name, spec, _ in string.Formatter().parse(template):
        if name:
            yield from (*(() if "." in name else [name]), *fields_of(spec))


def test_every_warning_has_a_sentence_and_gives_its_fields():
    calls = [call for call in calls_in_the_source() if "problem" not in call[1]]
    assert {code for code, _, _ in calls} == set(sentences())
    for code, keywords, has_more in calls:
        assert has_more or set(fields_of(sentences()[code])) <= keywords, code


def test_only_notices_are_raised_as_warnings():
    users = [f.name for f in PACKAGE.rglob("*.py") if "warnings.warn(" in f.read_text()]
    assert users == ["notices.py"]


def test_a_notice_is_worded_for_the_front_end_and_a_users_text_stays_text():
    group = "`a: b` {x} (--y)"
    made = notice("group_rates_differ", medians={group: np.float64(128)}, lowest=np.int64(128))
    assert f"({group} 128 Hz)" in str(made) and "Set `grid: 128` (--grid 128) to" in str(made)
    with python_syntax():
        assert f"({group} 128 Hz)" in str(made) and "Set grid=128 to" in str(made)
    adapter = TypeAdapter(Notice)
    assert adapter.validate_json(adapter.dump_json(made)) == made


def test_a_warning_has_its_code_and_names_the_callers_line():
    with pytest.warns(UserWarning, match="3") as caught:
        warn("negative_branches_kept", count=3)
    assert caught[0].filename == __file__
    warning = pickle.loads(pickle.dumps(caught[0].message))
    assert (warning.code, warning.fields) == ("negative_branches_kept", {"count": 3})


def test_the_innermost_block_collects_each_notice_once():
    with collected_notices() as outer:
        with collected_notices() as inner:
            warn("no_groups")
            warn("no_groups")
        warn("outgroup_is_no_clade")
    assert [n.code for n in inner + outer] == ["no_groups", "outgroup_is_no_clade"]


def test_errors_merge_by_code_or_by_text_but_never_by_resemblance():
    coded = [record_error(f"r{n}", f"has {n} beats.", "too_short") for n in range(4)]
    resembling = [file_error(f"{n}.txt", f"has {n} columns.") for n in range(4)]
    merged = merge_similar(error.notices[0] for error in coded + resembling)
    assert str(merged[0]).endswith("The same goes for 3 more: 'r1', 'r2', 'r3'.")
    assert len(merged) == 5


def test_an_error_keeps_its_problems_between_processes():
    error = pickle.loads(pickle.dumps(InputError("first", *file_error("a", "second", 3).notices)))
    assert str(error) == "first\na, line 3: second" and error.notices[1].line == 3
