"""The package as users get it: built from a copy of the sources, and run away from them."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from sage_dfasy import __version__

ROOT = Path(__file__).resolve().parent.parent.parent
PACKAGES = ("sage_dfasy", "_dfasy")
PIP = (sys.executable, "-m", "pip", "--quiet")
OFFLINE = ("--no-deps", "--no-build-isolation", "--no-index")


def run(*command, **settings):
    return subprocess.run([str(word) for word in command], capture_output=True, text=True, **settings)


def succeed(*command, **settings):
    finished = run(*command, **settings)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


def package_files(folder):
    files = (file for name in PACKAGES for file in (folder / name).rglob("*") if file.is_file())
    return {file.relative_to(folder).as_posix() for file in files if "__pycache__" not in file.parts}


@pytest.fixture
def sources(tmp_path):
    pytest.importorskip("setuptools", minversion="77")
    folder = tmp_path / "sources"
    for name in PACKAGES:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "setup.py", "LICENSE", "README.rst", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    return folder


def check_install(requirement, sources, tmp_path):
    site = tmp_path / "site"
    succeed(*PIP, "install", *OFFLINE, "--target", site, requirement)
    assert package_files(site) == package_files(sources)
    assert (site / "sage_dfasy" / "py.typed").exists() and (site / f"sage_dfasy-{__version__}.dist-info").is_dir()
    assert (site / "sage_dfasy" / "arithmetic" / "sage_types.pyi").exists()
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(site), os.environ.get("PYTHONPATH", "")])}
    command = [site / "bin" / "dfasy", "expand", "a(n+1) = 3*a(n)", "--terms", "2"]
    assert "2*3^n" in succeed(*command, cwd=tmp_path, env=environment)


def test_wheel(sources, tmp_path):
    succeed(*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, sources)
    (wheel,) = tmp_path.glob("sage_dfasy-*-py3-none-any.whl")
    with zipfile.ZipFile(wheel) as archive:
        metadata = archive.read(next(name for name in archive.namelist() if name.endswith("METADATA"))).decode()
    assert "License-Expression: GPL-2.0-or-later" in metadata
    required = [line for line in metadata.splitlines() if line.startswith("Requires-Dist") and "extra ==" not in line]
    assert required and not any("sage" in line for line in required)
    check_install(wheel, sources, tmp_path)


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_git_url(sources, tmp_path):
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false")
    for command in (["init"], ["add", "."], ["commit", "-m", "Add the sources"]):
        succeed(*git, *command, cwd=sources)
    check_install(f"git+{sources.as_uri()}", sources, tmp_path)


def without_sage(code):
    return run(sys.executable, "-S", "-E", "-c", code, cwd=ROOT)  # no site-packages


def test_import_without_sage_says_what_to_install():
    advice = without_sage("import sage_dfasy").stderr.partition("\nImportError: ")[2]
    for command in ("pip install .", "sage -pip install .", 'pip install ".[passagemath]"'):
        assert f"\n    {command} " in advice


def test_command_without_sage():
    launch = "from _dfasy.launcher import main; raise SystemExit(main({}))"
    helped = without_sage(launch.format(["expand", "--help"]))
    assert helped.returncode == 0 and "examples:" in helped.stdout
    refused = without_sage(launch.format(["expand", "a(n+1) = a(n)", "--terms", "1"]))
    assert refused.returncode == 3 and "[passagemath]" in refused.stderr and "Traceback" not in refused.stderr
