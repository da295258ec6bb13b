"""The phases, the bar and the reasons for a failure, from made-up events and logs."""

import io
import logging
import os
from pathlib import Path

import pytest

from heartstrings.core.console import COMPILING, ERROR, NOTE, STATUS
from heartstrings.core.notices import Notice
from heartstrings.workflow import screen as screens
from heartstrings.workflow.closing import Closing, by_importance, warning_lines
from heartstrings.workflow.events import PHASE_OF, Follower
from heartstrings.workflow.failures import FailedJob, reasons_for_failure
from heartstrings.workflow.screen import RunLog
from real_data import ROOT


class Run:
    def __init__(self, detail="phases"):
        self.stream, self.log = io.StringIO(), RunLog()
        self.screen = screens.Screen(self.stream, self.log, detail)
        self.follower = Follower(self.screen)

    def event(self, event=None, msg="", levelno=logging.INFO, **fields):
        record = logging.makeLogRecord({"event": event, "msg": msg, "levelno": levelno, **fields})
        self.follower.follow(record)

    def begin(self, job, rule):
        self.event("job_info", jobid=job, rule_name=rule, wildcards={"batch": "mine@0"}, log=[])

    def lines(self):
        return [line.split(maxsplit=1)[1] for line in self.stream.getvalue().splitlines()]


@pytest.fixture(autouse=True)
def in_a_study(tmp_path, monkeypatch):
    (tmp_path / "study").mkdir()
    monkeypatch.chdir(tmp_path / "study")


def test_every_rule_has_plain_words():
    lines = [
        line for file in ROOT.glob("workflow/rules/*") for line in file.read_text().split("\n")
    ]
    rules = {line.split()[1][:-1] for line in lines if line.startswith(("rule ", "checkpoint "))}
    assert rules - {"fetch", "select", "store", "measured"} == set(PHASE_OF)


@pytest.mark.parametrize(("detail", "shown"), [("phases", [COMPILING]), ("quiet", [])])
def test_compiling_is_told_once_however_many_jobs_do_it(detail, shown):
    run, calls = Run(detail), []
    run.screen.on_compiling = lambda: calls.append(1)
    for _ in range(3):
        run.screen.receive(NOTE + COMPILING)
    assert (run.lines(), calls) == (shown, [1])


def test_the_bar_only_advances_while_checkpoints_add_jobs():
    run, shares = Run(), [0.0]
    jobs = {"extract": 3, "select_members": 3, "encode": 9, "distances": 9, "matrix": 9}
    jobs |= {"render": 9, "classify": 9, "report": 9}
    for done, (rule, total) in enumerate(jobs.items(), 1):
        run.begin(done, rule)
        run.event("job_finished", job_id=done)
        run.event("progress", done=done, total=total)
        shares.append(run.screen.share_done)
    assert shares == sorted(set(shares)) and shares[4] < 0.5 < 0.8 < shares[-1] < 1
    assert run.lines() == list(dict.fromkeys(PHASE_OF[rule].title for rule in jobs))


def test_two_downloads_share_one_status_and_the_slower_moves_the_bar(monkeypatch):
    monkeypatch.setattr(screens, "_SECONDS_BETWEEN_STATUS_LINES", 0)
    run, shares = Run(), []
    for status in ("A: 20 % of 1 MB", "B: 80 % of 1 kB", "B: 1 kB fetched", "A: 60 % of 1 MB"):
        run.screen.receive(STATUS + status)
        shares.append(run.screen.share_done / screens.DOWNLOADS_BAR_END)
    assert shares == pytest.approx([0.2, 0.2, 0.2, 0.6])
    assert run.lines()[1::2] == [
        "A: 20 % of 1 MB; B: 80 % of 1 kB",
        "A: 60 % of 1 MB; B: 1 kB fetched",
    ]


def test_a_clusters_warnings_are_told_once_and_a_job_that_is_tried_again_has_not_failed():
    run = Run()
    run.begin(1, "extract")
    for _ in range(2):
        run.event(msg="No SLURM account given", levelno=logging.WARNING)
    run.event("job_error", jobid=1, shellcmd="x", log=[], rule_msg="SLURM-job '7' failed")
    assert run.follower.failed[1].cluster_error == "SLURM-job '7' failed"
    run.begin(1, "extract")
    assert not run.follower.failed
    assert run.lines()[1:] == ["No SLURM account given", "Trying again, since reading mine failed."]


def test_only_the_job_at_fault_is_blamed_for_its_group():
    run = Run()
    jobs = [{"jobid": n, "shellcmd": "x", "log": [f"{n}.log"], "rule_msg": None} for n in (1, 2)]
    for job in jobs:
        run.begin(job["jobid"], "extract")
    Path("2.log").write_text(f"{ERROR}Fill in the ages.")
    run.event("group_error", job_error_info=jobs, aux_logs=[], cluster_msg="TIMEOUT")
    for job in jobs:
        run.event("job_error", indent=True, **job)
    assert {n: job.cluster_error for n, job in run.follower.failed.items()} == {2: "TIMEOUT"}


def test_a_slow_download_is_heard_of(monkeypatch):
    run = Run()
    run.screen.receive(f"{STATUS}db: 1 of 9 records")
    run.screen.receive(f"{NOTE}Trying again in 8 s")
    monkeypatch.setattr(screens, "_SECONDS_BETWEEN_STATUS_LINES", 0)
    run.screen.receive(f"{STATUS}db: 2 of 9 records")
    assert run.lines() == ["Trying again in 8 s", "db: 2 of 9 records"]


def test_no_secret_and_no_control_character_is_passed_on(monkeypatch):
    monkeypatch.setenv("NCBI_API_KEY", "0123abcd")
    run = Run("verbose")
    run.screen.receive("https://me:p@ss@host/x?token=t 0123abcd --config request=7b22 \x1b[2J\x9b")
    expected = "https://host/x *** --config request=... \\x1b[2J\\x9b\n"
    assert run.stream.getvalue() == run.log.path.read_text() == expected


CRASH = 'Traceback (most recent call last):\n  File "x.py"\n    f()\nKeyError: 7\nand more\n'
REFUSED = "SLURM sbatch failed. The error message was 'invalid partition'.\n  sbatch call:\n  long"


@pytest.mark.parametrize(
    ("log", "errors", "expected"),
    [
        (f"noise\n{ERROR}Fill in the ages.\n", {}, "Fill in the ages."),
        (CRASH, {}, "While a, b: it crashed with KeyError: 7\nSee "),
        ("", {"shell_error": "returned non-zero exit status 137."}, "for lack of memory"),
        ("", {"shell_error": "died with <Signals.SIGSEGV: 11>."}, "ended by signal 11"),
        ("", {"cluster_error": REFUSED}, "The error message was 'invalid partition'."),
        ("", {}, "While a, b: it left no message."),
    ],
)
def test_jobs_that_fail_alike_are_told_once(log, errors, expected):
    Path("job.log").write_text(log)
    jobs = [FailedJob(name, [Path("job.log")], **errors) for name in "ab"]
    echo = "WorkflowError:\nAt least one job did not complete successfully."
    (reason,) = reasons_for_failure(jobs, [echo], Path(), started=0)
    assert expected in reason and "sbatch call" not in reason


@pytest.mark.parametrize("opening", ["", "Error in the Snakefile:\n"])
def test_a_crash_of_snakemake_is_told_by_its_cause(opening):
    (reason,) = reasons_for_failure([], [opening + CRASH], Path(), started=0)
    assert reason == f"Snakemake: {opening}KeyError: 7"


def test_an_earlier_runs_message_does_not_hide_why_a_job_was_refused():
    Path("job.log").write_text(f"{ERROR}Long since fixed.")
    os.utime("job.log", (0, 0))
    job = FailedJob("a", [Path("job.log")], cluster_error=REFUSED)
    (reason,) = reasons_for_failure([job], [], Path(), started=100)
    assert reason.endswith("'invalid partition'.")


def test_many_warnings_are_counted_and_skipped_records_come_first():
    codes = ["skipped_record", *(f"w{number}" for number in range(20)), "skipped_records"]
    reported = [notice.code for notice in by_importance(list(map(Notice, codes)))]
    assert reported[-1] == "skipped_record"
    closing = Closing(["They differ."], reported, ["A font"], ["Missing"], Path("r.html"), 0, 5)
    assert closing.lines() == [
        "They differ.",
        "",
        *(f"Warning: {text}" for text in ("skipped_records", "w0", "w1", "w2", "w3")),
        "17 more warnings are in the report.",
        "Warning: A font",
        "Missing",
        "The report is r.html",
    ]
    assert len(warning_lines(reported, rest_in=None)) == 22
    assert len(warning_lines(reported[:16], "the report")) == 16


def test_paths_in_and_beside_the_study_are_short():
    study = Path.cwd()
    text = f"{study}/a.txt, '{study}2/b.txt' and /other{study}/c.txt"
    assert warning_lines([text], None) == [
        f"Warning: a.txt, '../study2/b.txt' and /other{study}/c.txt"
    ]
