"""System programs that tests run for real. `python -m tests.support.programs` installs them all."""

import os
import shutil
import subprocess
import sys

# Each program's other names, and the Debian package that has it.
PROGRAMS = {
    "chromium": (("chromium-browser", "google-chrome"), "chromium"),
    # Chromium without its windows and menus, which cost a second for each visitor.
    "chromium-headless-shell": ((), "chromium-headless-shell"),
    "firefox": (("firefox-esr",), "firefox-esr"),
    "redis-server": ((), "redis-server"),
    "nginx": ((), "nginx-light"),
    "soffice": (("libreoffice",), "libreoffice-impress"),
    "pdftotext": ((), "poppler-utils"),
}
# What serves, more slowly, on a system that has no such package.
_STAND_INS = {"chromium-headless-shell": "chromium"}


def _find(name):
    search_path = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin"])
    found = (shutil.which(option, path=search_path) for option in (name, *PROGRAMS[name][0]))
    return next(filter(None, found), None)


def _install(names):
    if not shutil.which("apt-get"):
        return
    as_root = [] if os.geteuid() == 0 else ["sudo"]
    apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    subprocess.run([*apt, "update"], check=False)
    # One at a time, since apt installs nothing if one package is unknown.
    for package in ("fonts-liberation", *(PROGRAMS[name][1] for name in names)):
        subprocess.run([*apt, "install", "-y", "--no-install-recommends", package], check=False)


def require_program(name):
    """The program's path. It is installed first if it is missing and the machine has apt."""
    if not _find(name) and name in _STAND_INS:
        return require_program(_STAND_INS[name])
    if not _find(name):
        _install([name])
    path = _find(name)
    if not path:
        raise RuntimeError(f"The tests need {name} on PATH (Debian package {PROGRAMS[name][1]}).")
    return path


if __name__ == "__main__":
    if missing := [name for name in PROGRAMS if not _find(name)]:
        _install(missing)
    if missing := [name for name in PROGRAMS if not _find(name) and name not in _STAND_INS]:
        sys.exit(f"The tests need these programs on PATH: {', '.join(missing)}")
