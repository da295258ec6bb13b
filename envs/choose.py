"""Print which pins have wheels for this Python. A requirement's markers cannot see glibc."""

import platform


def pins_for(system: str, machine: str, libc: tuple[str, str]) -> str:
    if (system, machine) == ("Darwin", "x86_64"):
        return "requirements-intel-mac"
    name, version = libc
    if name == "glibc" and tuple(map(int, version.split(".")[:2])) < (2, 28):
        return "requirements-old-linux"
    return "requirements"


if __name__ == "__main__":
    print(pins_for(platform.system(), platform.machine(), platform.libc_ver()))
