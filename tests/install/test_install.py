"""`make install` into a scratch root, and the use of what it puts there."""

import os
import re
import subprocess

import pytest
from checkout import ROOT
from served import serving, solve_capacitor

pytestmark = pytest.mark.skipif("SANITIZED" in os.environ, reason="a sanitized build is not installed")


def output(*command, **environment):
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def make(target, stage):
    output("make", "-C", ROOT, target, f"DESTDIR={stage}", "PREFIX=/opt/fields", MAKEFLAGS="")


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir()]


@pytest.fixture(scope="module")
def stage(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stage")
    make("install", folder)
    return folder


@pytest.fixture
def prefix(stage):
    return stage / "opt/fields"


def test_the_program_serves_the_capacitor(prefix, tmp_path):
    with serving(prefix / "bin/fembem", tmp_path) as server:
        solve_capacitor(server)


def test_the_library_exports_the_headers_names_and_no_others(prefix):
    declared = set(re.findall(r"FEMBEM_API [^;(]*\b(fembem_\w+)\(", (prefix / "include/fembem.h").read_text()))
    exported = output("nm", "--dynamic", "--defined-only", "--format=just-symbols", prefix / "lib/libfembem.so")
    assert "fembem_solve" in declared
    assert set(exported.split()) == {f"{name}@@FEMBEM_1" for name in declared} | {"FEMBEM_1"}
    assert "soname: [libfembem.so.1]" in output("readelf", "--dynamic", prefix / "lib/libfembem.so", LC_ALL="C")


def test_the_example_builds_against_the_installed_copy_and_is_right(stage, prefix, tmp_path):
    search = {"PKG_CONFIG_PATH": str(prefix / "lib/pkgconfig"), "PKG_CONFIG_SYSROOT_DIR": str(stage)}
    flags = output("pkg-config", "--cflags", "--libs", "fembem", **search).split()
    source = prefix / "share/doc/fembem/examples/disc.c"
    output("cc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", source, *flags, "-lm", "-o", tmp_path / "disc")
    assert "at t = 1: 0.210" in output(tmp_path / "disc", LD_LIBRARY_PATH=str(prefix / "lib"))
    version = output("pkg-config", "--modversion", "fembem", **search)
    assert output(prefix / "bin/fembem", "--version") == f"fembem {version}"


def test_the_man_page_is_sound_and_has_every_flag(prefix):
    page = prefix / "share/man/man1/fembem.1"
    assert output("groff", "-man", "-ww", "-z", "-Tutf8", page) == ""
    text = output("groff", "-man", "-Tascii", "-P-cbou", "-rHY=0", page)
    for command in ("run", "check", "example", "serve", "submit"):
        assert f"fembem {command} " in text
        for flag in set(re.findall(r"--[a-z-]+", output(prefix / "bin/fembem", command, "--help"))):
            assert flag in text


@pytest.mark.parametrize(
    "typed, offered",
    [("s", "serve submit"), ("run --ou", "--output"), ("serve --max-q", "--max-queue"), ("example co", "coax")],
)
def test_bash_completes(prefix, typed, offered):
    script = """source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
                _fembem "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[*]}" """
    completion = prefix / "share/bash-completion/completions/fembem"
    assert output("bash", "-c", script, "bash", completion, prefix / "bin/fembem", *typed.split()).strip() == offered


def test_installed_files_name_the_prefix_and_not_the_scratch_root(stage, prefix):
    assert "ExecStart=/opt/fields/bin/fembem serve" in (prefix / "lib/systemd/system/fembem.service").read_text()
    for path in files_in(stage):
        assert prefix in path.parents and str(stage).encode() not in path.read_bytes()


def test_the_licence_of_every_linked_library_is_listed(prefix):
    needed = re.findall(r"NEEDED.*\[(.*?)\.so", output("readelf", "--dynamic", prefix / "bin/fembem", LC_ALL="C"))
    listed = (prefix / "share/doc/fembem/docs/licences.md").read_text()
    assert needed and [name for name in needed if f"`{name}`" not in listed and not name.startswith("ld-")] == []


def test_uninstall_removes_every_file(tmp_path):
    make("install", tmp_path / "with space")
    assert files_in(tmp_path)
    make("uninstall", tmp_path / "with space")
    assert files_in(tmp_path) == []
