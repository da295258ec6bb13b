"""Usage: client.py ADDRESS SCRIPT ARGUMENTS...

The client has the fork server run the script, and exits as that job does. Without a server it runs
the script itself. It imports next to nothing, since it is started for every job.
"""

import marshal
import os
import socket
import sys


def is_same_user(connection: socket.socket) -> bool:
    """Return whether the process at the other end runs as the same user as this one."""
    pid_uid_gid = connection.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12)
    return int.from_bytes(pid_uid_gid[4:8], sys.byteorder) == os.geteuid()


def _run_on_server(address: str, words: list[str]) -> int | None:
    """Return the job's exit status, negative for a signal, or None if it was not started."""
    with socket.socket(socket.AF_UNIX) as connection, connection.makefile("rb") as replies:
        try:
            connection.connect(f"\0{address}")
            if not is_same_user(connection):  # anyone may take the name once the server has died
                return None
            socket.send_fds(connection, [b"."], [1, 2])
            connection.sendall(marshal.dumps((words, os.getcwd(), dict(os.environ))))  # noqa: PTH109
            if not replies.readline():
                return None
        except OSError:
            return None
        return int(replies.readline() or -9)


if __name__ == "__main__":
    try:
        status = _run_on_server(sys.argv[1], sys.argv[2:])
    except KeyboardInterrupt:
        sys.exit(130)
    if status is None:
        os.execv(sys.executable, [sys.executable, *sys.argv[2:]])
    sys.exit(status if status >= 0 else 128 - status)  # as a shell reports a signal
