"""Runs vwem-ledger from a fresh clone, on Windows or Linux, with nothing but Python installed.

    python run.py            opens the console on your own ledger
    python run.py demo       or any other arguments of `vwem`
    python run.py test       the test suite; further arguments go to pytest

The first run makes `.venv` from the lock files. Later runs go straight on, unless a lock file has changed.
"""

import hashlib
import os
import platform
import shutil
import signal
import subprocess
import sys
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
WINDOWS = os.name == "nt"
EXE = ".exe" if WINDOWS else ""
SCRIPTS = VENV / ("Scripts" if WINDOWS else "bin")
PYTHON = SCRIPTS / f"python{EXE}"
PIP_INSTALL = (PYTHON, "-m", "pip", "install", "-qq", "--disable-pip-version-check", "--no-deps")
PACKAGES = ("vwem", "api", "ledger", "projections", "domain")
OLDEST_PYTHON = (3, 11)
MOST_TEST_PROCESSES = 4


def say(message: str) -> None:
    print(f"run.py: {message}", file=sys.stderr, flush=True)


def succeeds(*command: object) -> bool:
    """Set-up writes to standard error, so that standard output is only the command's own."""
    return subprocess.call([str(part) for part in command], stdin=subprocess.DEVNULL, stdout=sys.stderr) == 0


def require(done: bool, advice: str) -> None:
    if not done:
        say(advice)
        sys.exit(2)


def set_up(lock: str) -> None:
    if is_installed(lock) or is_installed("dev"):  # dev.lock holds all of run.lock
        return
    say(f"installing requirements/{lock}.lock into .venv; this happens once")
    if not any(SCRIPTS.glob("pip*")) or not PYTHON.exists():
        made = succeeds(sys.executable, "-m", "venv", VENV)
        require(made, "could not make .venv. On Debian or Ubuntu, install python3-venv. Delete .venv, then try again.")
    installed = succeeds(*PIP_INSTALL, "--require-hashes", "-r", ROOT / "requirements" / f"{lock}.lock")
    on_arm = WINDOWS and platform.machine().upper() == "ARM64"
    advice = "Some have no build for Windows on ARM: use x64 Python." if on_arm else "Check the network or proxy."
    require(installed, f"pip could not install the packages. {advice} Then run this again.")
    with tempfile.TemporaryDirectory() as folder:
        linked = succeeds(*PIP_INSTALL, "--no-index", "--force-reinstall", write_link_wheel(Path(folder)))
    require(linked, "pip could not install the vwem command. Stop any vwem that is running, then run this again.")
    succeeds(PYTHON, "-m", "compileall", "-q", *(ROOT / package for package in PACKAGES))
    stamp(lock).write_text(fingerprint(lock))


def stamp(lock: str) -> Path:
    return VENV / f"installed-{lock}.txt"


def fingerprint(lock: str) -> str:
    inputs = (ROOT / "requirements" / f"{lock}.lock").read_bytes() + (ROOT / "pyproject.toml").read_bytes()
    return hashlib.sha256(inputs + os.fsencode(ROOT)).hexdigest()


def is_installed(lock: str) -> bool:
    return PYTHON.exists() and stamp(lock).exists() and stamp(lock).read_text() == fingerprint(lock)


def write_link_wheel(folder: Path) -> Path:
    """A wheel that points at this clone. Building it here spares fetching a build backend that no lock file pins."""
    import tomllib  # not at the top, so that an old Python gets a message instead of a traceback

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    name = f"{project['name'].replace('-', '_')}-{project['version']}"
    info = f"{name}.dist-info"
    scripts = "".join(f"{script} = {target}\n" for script, target in project["scripts"].items())
    files = {
        # Python reads a .pth file in the locale's encoding, which on Windows may not hold a Vietnamese folder name.
        "vwem_ledger.pth": f"import sys; sys.path.append({str(ROOT)!a})\n",
        f"{info}/METADATA": f"Metadata-Version: 2.1\nName: {project['name']}\nVersion: {project['version']}\n",
        f"{info}/WHEEL": "Wheel-Version: 1.0\nGenerator: run.py\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        f"{info}/entry_points.txt": f"[console_scripts]\n{scripts}",
    }
    files[f"{info}/RECORD"] = "".join(f"{path},,\n" for path in [*files, f"{info}/RECORD"])
    wheel = folder / f"{name}-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        for path, text in files.items():
            archive.writestr(path, text)
    return wheel


def program_folders() -> list[Path]:
    return [Path(os.environ[name]) for name in ("PROGRAMFILES", "PROGRAMFILES(X86)") if name in os.environ]


def postgres_folder() -> "Path | None":
    """Where PostgreSQL's server programs are. Most installers leave them off the PATH."""
    installed = [*Path("/usr/lib/postgresql").glob("*/bin"), *Path("/usr").glob("pgsql-*/bin")]
    installed += [path for folder in program_folders() for path in folder.glob("PostgreSQL/*/bin")]
    on_path = [Path(found).resolve().parent] if (found := shutil.which("initdb")) else []
    folders = [*on_path, *sorted(installed, reverse=True)]
    return next((folder for folder in folders if (folder / f"postgres{EXE}").exists()), None)


def chromium() -> "str | None":
    browsers = ("Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe")
    names = ["chromium", "chromium-browser", "google-chrome"]
    names += [str(folder / browser) for folder in program_folders() for browser in browsers]
    return next(filter(None, map(shutil.which, names)), None)


def soffice() -> "str | None":
    """LibreOffice, if it has its spreadsheet. Debian ships that apart from the program that starts it."""
    names = ["soffice", *(str(folder / "LibreOffice/program/soffice.exe") for folder in program_folders())]
    found = next(filter(None, map(shutil.which, names)), None)
    return found if found and any(Path(found).resolve().parent.glob("scalc*")) else None


def missing_test_tools() -> list[str]:
    tools = {"postgresql": postgres_folder(), "chromium": chromium(), "libreoffice-calc": soffice()}
    tools["nginx-light"] = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
    return [package for package, found in tools.items() if not found]


def install_test_tools() -> None:
    if (missing := missing_test_tools()) and shutil.which("apt-get") and os.geteuid() == 0:
        say(f"installing {' and '.join(missing)} with apt-get")
        os.environ["DEBIAN_FRONTEND"] = "noninteractive"
        succeeds("apt-get", "update", "-qq")
        succeeds("apt-get", "install", "-qq", "--yes", "--no-install-recommends", *missing)
    if missing := missing_test_tools():
        say(f"{' and '.join(missing)} not found, so the tests that need it will fail.")
        say(f"On Debian: sudo apt-get install {' '.join(missing)}. Elsewhere, install it and put it on the PATH.")


def become(*command: object) -> None:
    arguments = [str(part) for part in command]
    os.environ["PATH"] = f"{SCRIPTS}{os.pathsep}{os.environ.get('PATH', '')}"
    if not WINDOWS:
        os.execv(arguments[0], arguments)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is the child's to handle
    sys.exit(subprocess.call(arguments))


def main(arguments: list[str]) -> None:
    require(sys.version_info >= OLDEST_PYTHON, f"this needs Python 3.11 or later, not {sys.version.split()[0]}.")
    if arguments[:1] == ["test"]:
        with ThreadPoolExecutor() as beside:  # pip and apt each keep one core busy
            tools = beside.submit(install_test_tools)
            set_up("dev")
        tools.result()
        os.chdir(ROOT)
        processes = min(os.cpu_count() or 1, MOST_TEST_PROCESSES)
        become(PYTHON, "-m", "pytest", "-n", processes, "--dist", "loadfile", *arguments[1:])
    else:
        set_up("run")
        become(SCRIPTS / f"vwem{EXE}", *(arguments or ["start"]))


if __name__ == "__main__":
    main(sys.argv[1:])
