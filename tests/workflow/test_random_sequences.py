"""Whatever befalls a study, its next run gives a fresh run's tables or refuses with the cause.

HEARTSTRINGS_SEQUENCES sets the number of sequences. Each one is fixed by its seed, but for the
exact moment of a kill.
"""

import contextlib
import os
import random
import re
import shutil
import signal
import subprocess
import time

import pytest
import yaml

from studies import (
    HEARTSTRINGS,
    SNAKEMAKE,
    cut_short,
    flip_bit,
    heartstrings,
    published,
    shift_dates,
    tables_in,
    write_recording,
    write_study,
)

SEQUENCES = int(os.environ.get("HEARTSTRINGS_SEQUENCES", "4"))
PLAIN = [*SNAKEMAKE, "--cores=2", "--nolock", "--rerun-incomplete", "--configfile=config.yaml"]
UNDRAWN = dict.fromkeys(("heat_map", "subject_map", "rivals"), False)
CHOICES = {
    "metric": ["lz", "lz-max", "lz-corrected"],
    "coding": ["sign", "pnn20"],
    "beats": ["all", "clean"],
    "permutations": [9, 19],
    "tree": [True, False],
    "folder": ["study", "renamed"],
}
INPUTS = ("config.yaml", "samples.csv", "rr")
OWN_FILES = {"results/notes.txt": "mine", "results/work/matrix/.partial-notes.txt": "mine too"}


def config_text(settings):
    experiments = {"study": settings | {"outputs": UNDRAWN}}
    experiments["overview"] = {"kind": "overview", "outputs": {"heart_rate": False}}
    config = {"datasets": {"mine": {"sheet": "samples.csv"}}, "experiments": experiments}
    return yaml.safe_dump(config, sort_keys=False)


class Study:
    def __init__(self, folder, seed):
        self.folder, self.rng, self.steps = folder, random.Random(seed), []
        self.settings = {key: values[0] for key, values in CHOICES.items()}
        self.may_refuse = False

    def other_folder(self):
        return self.folder.with_name(f"study {len(self.steps)}")

    def change_setting(self):
        key = self.rng.choice(list(CHOICES))
        self.settings[key] = self.rng.choice([v for v in CHOICES[key] if v != self.settings[key]])
        self.write("config.yaml", config_text(self.settings))

    def write(self, name, text):
        """Half of all edits keep the file's date."""
        status = (self.folder / name).stat()
        (self.folder / name).write_text(text)
        if self.rng.random() < 0.5:
            os.utime(self.folder / name, ns=(status.st_atime_ns, status.st_mtime_ns))

    def change_recording(self):
        new = write_recording(self.folder.parent / "new.txt", 0.8, self.rng.randrange(9), 0.1)
        self.write(f"rr/control/c{self.rng.randrange(3)}.txt", new.read_text())

    def change_sheet(self):
        rows = (self.folder / "samples.csv").read_text().splitlines(keepends=True)
        kept = [row for row in rows if not row.startswith("p3,")]
        group = self.rng.choice(["control", "patient"])
        self.write(
            "samples.csv", "".join(kept) + f"p3,rr/patient/p3.txt,{group}\n" * (kept == rows)
        )

    def shift_dates(self):
        part = self.rng.choice([".", "results", "results/work", "rr"])
        shift_dates(self.folder / part, self.rng.choice([-7200, 7200]))

    def copy(self):
        subprocess.run(["cp", self.rng.choice(["-r", "-a"]), self.folder, self.other_folder()])
        old, self.folder = self.folder, self.other_folder()
        shutil.rmtree(old)

    def move(self):
        self.folder = self.folder.rename(self.other_folder())

    def forget(self):
        """Delete Snakemake's records, or a part of `work`."""
        parts = [part for part in self.stored("*") if part.name != "matrix"]
        shutil.rmtree(self.rng.choice([self.folder / ".snakemake"] * 4 + parts), ignore_errors=True)

    def stored(self, pattern):
        return sorted((self.folder / "results" / "work").glob(pattern))

    def damage(self):
        files = [one for one in self.stored("**/*") if one.is_file() and one.stat().st_size]
        files = [one for one in files if one.suffix not in (".log", ".txt")]
        for file in self.rng.sample(files, min(len(files), self.rng.choice([1, 5, 30]))):
            how = self.rng.randrange(3)
            # A published file is a second name of a stored one, and might be the user's edit.
            self.may_refuse |= file.stat().st_nlink > 1 and how != 2
            if how == 0:
                flip_bit(file, self.rng.randrange(file.stat().st_size), self.rng.randrange(8))
            elif how == 1:
                cut_short(file)
            else:
                file.unlink()

    def delete_result(self):
        names = set(published(self.folder / "results")) - {"notes.txt"}
        for name in self.rng.sample(sorted(names), min(len(names), 1)):
            (self.folder / "results" / name).unlink()

    def command(self):
        return self.rng.choice([[*HEARTSTRINGS, "run"]] * 3 + [PLAIN])

    def run_killed(self):
        """Change a setting, and kill the run or only its launcher once so many jobs have begun."""
        self.change_setting()
        jobs, kill = self.rng.randrange(1, 12), self.rng.choice([os.kill, os.killpg])
        words = self.command()
        words = [*words, "--verbose"] if "run" in words else words
        options = {"cwd": self.folder, "stderr": subprocess.PIPE, "start_new_session": True}
        with subprocess.Popen(words, **options) as run:
            begun = (line for line in run.stderr if b"jobid: " in line and b"Finished" not in line)
            pause = self.rng.random() / 5
            if any(count == jobs for count, _ in enumerate(begun, 1)):
                time.sleep(pause)
                with contextlib.suppress(ProcessLookupError):
                    kill(run.pid, signal.SIGKILL)

    def run_in_part(self):
        self.change_setting()
        target = self.rng.choice(["select", "store", "scorecard", "results/overview/records.tsv"])
        subprocess.run([*self.command(), "--", target], cwd=self.folder, capture_output=True)

    def run_another_study(self):
        """One that shares the results folder."""
        other = copy_of_inputs(self.folder, self.other_folder())
        (other / "config.yaml").write_text(config_text(self.settings | {"coding": "steps3"}))
        words = ["run", "--config", f"results={self.folder / 'results'}"]
        subprocess.run([*HEARTSTRINGS, *words], cwd=other, capture_output=True)

    def run(self):
        command = self.command()
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True)
        changed = re.findall(r"- (\S+) has been changed since heartstrings wrote it", done.stderr)
        if done.returncode and changed and self.may_refuse:
            self.steps.append("refused")
            for name in set(changed):
                (self.folder / name).unlink()
            self.run()
        else:
            assert done.returncode == 0, (self.steps, done.stderr[-3000:])


STEPS = [
    *(Study.change_setting, Study.change_recording, Study.change_sheet, Study.shift_dates),
    *(Study.copy, Study.move, Study.forget, Study.damage, Study.damage, Study.delete_result),
    *(Study.run_killed, Study.run_killed, Study.run_in_part, Study.run_another_study),
]


def copy_of_inputs(folder, copy):
    copy.mkdir()
    subprocess.run(["cp", "-r", *INPUTS, copy], cwd=folder, check=True)
    return copy


@pytest.fixture(scope="module")
def start(tmp_path_factory):
    config = config_text({key: values[0] for key, values in CHOICES.items()})
    folder = write_study(tmp_path_factory.mktemp("start"), config, hours=0.1)
    heartstrings("run", cwd=folder)
    for name, text in OWN_FILES.items():
        (folder / name).write_text(text)
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(SEQUENCES))
def test_the_next_run_gives_a_fresh_runs_tables(start, tmp_path, seed, record_property):
    subprocess.run(["cp", "-a", start, tmp_path / "study"], check=True)
    study = Study(tmp_path / "study", seed)
    for step in study.rng.choices(STEPS, k=study.rng.randint(3, 6)):
        study.steps.append(step.__name__)
        step(study)
    study.run()
    record_property("steps", " ".join(study.steps))

    fresh, results = copy_of_inputs(study.folder, tmp_path / "fresh"), study.folder / "results"
    heartstrings("run", cwd=fresh)
    ours, theirs = tables_in(results), tables_in(fresh / "results")
    assert {name: ours.get(name) for name in theirs} == theirs, study.steps
    # A changed file that is no longer asked for is left to the user.
    assert study.may_refuse or set(published(results)) == {
        *published(fresh / "results"),
        "notes.txt",
    }
    assert (results / "report.html").read_text() == (fresh / "results/report.html").read_text()
    assert all((study.folder / name).read_text() == text for name, text in OWN_FILES.items())
