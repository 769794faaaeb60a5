"""The kernels' cache, in real processes on a small copy of the core."""

import os
import shutil
import subprocess
import sys

import pytest

from lsnd_core.compiled.cache import imported_sources
from lsnd_core.version import CORE_FOLDER, source_digest

KERNEL = """from lsnd_core.compiled.jit import entry
from lsnd_core.factor import FACTOR

@entry
def scaled(number):
    return number * FACTOR
"""
SCRIPT = "import logging; logging.basicConfig(level='INFO'); from lsnd_core.scale import *; print(scaled(7))"


@pytest.fixture
def project(tmp_path):
    core = tmp_path / "first" / "lsnd_core"
    shutil.copytree(CORE_FOLDER / "compiled", core / "compiled", ignore=shutil.ignore_patterns("__pycache__"))
    for name in "__init__.py", "version.py":
        shutil.copy(CORE_FOLDER / name, core)
    (core / "scale.py").write_text(KERNEL)
    (core / "factor.py").write_text("FACTOR = 2\n")
    return core.parent


def run(folder, **settings):
    env = os.environ | {"NUMBA_CACHE_DIR": "", "PYTHONDONTWRITEBYTECODE": "1"} | settings
    done = subprocess.run([sys.executable, "-c", SCRIPT], cwd=folder, env=env, capture_output=True, text=True)
    return done.stdout.strip(), done.stderr


def test_the_cache_survives_a_move_but_not_a_changed_constant(project):
    answer, said = run(project)
    assert (answer, "Compiling the solver" in said) == ("14", True)
    moved = project.rename(project.with_name("second"))
    assert run(moved) == ("14", "")
    (moved / "lsnd_core" / "factor.py").write_text("FACTOR = 3\n")
    assert run(moved)[0] == "21"


def test_without_a_writable_folder_it_compiles_in_memory_and_says_so(project):
    blocked = project / "lsnd_core" / "__pycache__"
    blocked.write_text("a file, which even root cannot write into")
    answer, said = run(project, NUMBA_CACHE_DIR=str(blocked), XDG_CACHE_HOME=str(blocked), HOME=str(blocked))
    assert answer == "14"
    assert "cannot be saved" in said
    assert "Traceback" not in said


def test_kernels_import_in_the_one_way_that_the_cache_follows_and_need_only_the_models_constants():
    entries = [file for file in CORE_FOLDER.rglob("*.py") if "\n@entry" in file.read_text()]
    sources = set().union(*map(imported_sources, entries))
    assert {file.name for file in sources if file.parent.name == "model"} == {"constants.py"}
    for file in sources:
        assert not any(form in file.read_text() for form in ("import lsnd_core", "from .", " from lsnd_core"))


def test_a_digest_depends_on_content_and_not_on_paths(project, monkeypatch):
    absolute = source_digest(project / "lsnd_core")
    monkeypatch.chdir(project)
    assert source_digest((project / "lsnd_core").relative_to(project)) == absolute
    (project / "lsnd_core" / "factor.py").write_text("FACTOR = 3\n")
    assert source_digest(project / "lsnd_core") != absolute
