import os
import signal
import subprocess
import sys

import psutil
import pytest

from heartstrings.workflow.forkserver.launch import fork_server, interpreter_words
from real_data import needs

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="jobs start warm only on Linux")

TELLING = """
import os, sys
print(sys.argv[1:], os.getcwd(), os.environ["GIVEN"], "heartstrings.core.paths" in sys.modules)
print("aside", file=sys.stderr)
"""
LISTENING = """
import os, socket, sys
os.setuid(65534)
with socket.socket(socket.AF_UNIX) as listener:
    listener.bind("\\0" + sys.argv[1])
    listener.listen()
    print("ready", flush=True)
    print(listener.accept()[0].recv(99))
"""


@pytest.fixture(scope="module")
def words():
    with fork_server():
        yield interpreter_words()


def job(words, folder, code, *arguments):
    (folder / "job.py").write_text(code)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    command = [*words, "job.py", *arguments]
    return subprocess.Popen(command, cwd=folder, env={"GIVEN": "yes"}, text=True, **pipes)


def test_a_job_has_its_own_arguments_folder_environment_and_streams(words, tmp_path):
    said = job(words, tmp_path, TELLING, "a b", "$x").communicate()
    assert said == (f"['a b', '$x'] {tmp_path} yes True\n", "aside\n")


@pytest.mark.parametrize(
    ("code", "status", "last_words"),
    [
        ("raise SystemExit(3)", 3, ""),
        ("1 / 0", 1, "ZeroDivisionError: division by zero\n"),
        ("import os; os.kill(os.getpid(), 9)", 137, ""),
    ],
)
def test_the_client_ends_as_the_job_does(words, tmp_path, code, status, last_words):
    client = job(words, tmp_path, code)
    assert client.communicate()[1].endswith(last_words) and client.returncode == status


def test_no_job_sees_what_another_changed(words, tmp_path):
    code = "import sys; print(hasattr(sys, 'mark')); sys.mark = 1"
    assert [job(words, tmp_path, code).communicate()[0] for _ in range(2)] == ["False\n"] * 2


def test_a_job_ends_with_its_client(words, tmp_path):
    client = job(words, tmp_path, "import os, time; print(os.getpid(), flush=True); time.sleep(99)")
    process = psutil.Process(int(client.stdout.readline()))
    os.kill(client.pid, signal.SIGKILL)
    process.wait(timeout=60)
    assert client.communicate() == ("", "")


def test_without_its_parent_a_job_starts_cold(tmp_path):
    with fork_server():
        words = interpreter_words()
    assert job(words, tmp_path, TELLING).communicate()[0] == f"[] {tmp_path} yes False\n"


@needs(os.geteuid() == 0, "only root can listen as another user")
def test_another_user_who_takes_the_parents_name_is_told_nothing(tmp_path):
    with fork_server():
        words = interpreter_words()
    listening = [sys.executable, "-c", LISTENING, words[-1]]
    with subprocess.Popen(listening, stdout=subprocess.PIPE, text=True) as other:
        assert other.stdout.readline() == "ready\n"
        assert job(words, tmp_path, TELLING).communicate()[0] == f"[] {tmp_path} yes False\n"
        assert other.stdout.read() == "b''\n"


def test_all_that_is_preloaded_exists():
    code = "from heartstrings.workflow.forkserver.server import *\n"
    code += "for step in preloading_steps(): step()"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
