"""`make test-package`: installs the last commit from a clone and as a Debian package, and deletes the clone."""

import os
import shutil
import subprocess
import sys

import pytest
from checkout import ROOT
from served import assert_serves_page, serving, solve_capacitor


@pytest.fixture(scope="module")
def work(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shipped")
    clone = folder / "clone"
    subprocess.run(["git", "clone", "--quiet", ROOT.as_uri(), clone], check=True)
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "BUILD", "WEB"))}
    for goal in (["install", f"PREFIX={folder / 'prefix'}", "LDCONFIG=true"], ["deb"]):
        subprocess.run(["make", "--silent", *goal], cwd=clone, env=environment, check=True)
    (package,) = clone.glob("build/fembem_*.deb")
    package.rename(folder / "fembem.deb")
    shutil.rmtree(clone)
    subprocess.run(["dpkg-deb", "--extract", folder / "fembem.deb", folder / "package"], check=True)
    return folder


@pytest.mark.parametrize("prefix", ["prefix", "package/usr"])
def test_it_runs_the_capacitor_and_serves_the_page(work, prefix, tmp_path):
    with serving(work / prefix / "bin/fembem", tmp_path) as server:
        solve_capacitor(server)
        assert_serves_page(server)


def test_apt_would_install_the_package(work):
    plan = subprocess.check_output(["apt-get", "--simulate", "install", "--reinstall", work / "fembem.deb"], text=True)
    assert "Inst fembem" in plan


def test_every_case_holds_on_the_packaged_program(work):
    environment = os.environ | {"FEMBEM": str(work / "package/usr/bin/fembem")}
    subprocess.run([sys.executable, "-m", "pytest", "-q", "tests/cases"], cwd=ROOT, env=environment, check=True)
