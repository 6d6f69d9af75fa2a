"""Each way to get the library into a C program runs the supply-chain example, with no checkout left."""

import errno
import re
import shutil
from pathlib import Path

import pytest

from conftest import Release
from outside import OPTIMUM, ROOT, SUPPLY_CHAIN, C, build, exports, path_without, run

FIND = "find_package(planbound 1.0 CONFIG REQUIRED)"


@pytest.fixture
def app(tmp_path: Path) -> Path:
    """A user's folder, with the example as its program."""
    folder = tmp_path / "my app"
    folder.mkdir()
    for name in ("supply_chain.c", "example.h"):
        shutil.copy(ROOT / "c-examples" / name, folder)
    return folder


def write_project(app: Path, get_planbound: str) -> None:
    (app / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.18)
        project(app C)
        {get_planbound}
        add_executable(with_shared supply_chain.c)
        target_link_libraries(with_shared PRIVATE planbound::planbound m)
        add_executable(with_static supply_chain.c)
        target_link_libraries(with_static PRIVATE planbound::static)
    """)


def check(program: Path, *, shared: bool) -> None:
    """The program finds the optimum, and needs the shared library by its SONAME or not at all."""
    (program.parent / "model.txt").write_text(SUPPLY_CHAIN)
    assert re.search(rf"\b{OPTIMUM}\b", run(program, program.parent / "model.txt"))
    needed = re.findall(r"NEEDED.*\[(.*planbound.*)\]", run("readelf", "--dynamic", program))
    assert needed == (["libplanbound.so.1"] if shared else [])


def check_both(folder: Path) -> None:
    check(folder / "with_shared", shared=True)
    check(folder / "with_static", shared=False)


def check_prefix(app: Path, prefix: Path) -> None:
    """Builds against an installed package, with no Rust at hand."""
    write_project(app, FIND)
    check_both(build(app, f"-DCMAKE_PREFIX_PATH={prefix}", PATH=path_without("cargo", "rustc")))
    assert f"planbound_DIR:PATH={prefix}" in (app / "build" / "CMakeCache.txt").read_text()


def library(release: Release, name: str) -> Path:
    (found,) = release.prefix.rglob(name)
    return found


def test_a_build_leaves_the_source_tree_alone(release: Release) -> None:
    assert release.changes == ""


def test_find_package_in_a_moved_prefix(release: Release, app: Path) -> None:
    check_prefix(app, release.prefix)


def test_find_package_refuses_another_major_version(release: Release, app: Path) -> None:
    write_project(app, FIND.replace("1.0", "2"))
    with pytest.raises(AssertionError, match=r"requested\s+version"):
        build(app, f"-DCMAKE_PREFIX_PATH={release.prefix}")


def test_pkg_config(release: Release, app: Path) -> None:
    def ask(*question: str) -> list[str]:
        return run("pkg-config", *question, "planbound", PKG_CONFIG_PATH=library(release, "pkgconfig")).split()

    rpath = "-Wl,-rpath," + ask("--variable=libdir")[0]
    run(*C, "supply_chain.c", *ask("--cflags", "--libs"), rpath, "-lm", "-o", "with_shared", cwd=app)
    run(*C, "-static", "supply_chain.c", *ask("--cflags", "--libs", "--static"), "-o", "with_static", cwd=app)
    check_both(app)


def test_the_tarball(release: Release, app: Path, tmp_path: Path) -> None:
    (tarball,) = release.packages.glob("*.tar.gz")
    run("tar", "xf", tarball, cwd=tmp_path)
    check_prefix(app, tmp_path / tarball.name.removesuffix(".tar.gz"))


@pytest.mark.skipif(not shutil.which("dpkg"), reason="dpkg is not installed")
def test_the_debian_package(release: Release, app: Path, tmp_path: Path) -> None:
    (package,) = release.packages.glob("*.deb")
    depends = run("dpkg", "--field", package, "Depends")
    assert [each.split()[0] for each in depends.split(",")] == ["libc6", "libgcc-s1"]
    run("dpkg", "--extract", package, tmp_path / "root")
    check_prefix(app, tmp_path / "root" / "usr")


def test_fetch_content(release: Release, url: str, app: Path) -> None:
    declare = f"FetchContent_Declare(planbound GIT_REPOSITORY {url} GIT_TAG main)"
    write_project(app, f"include(FetchContent)\n{declare}\nFetchContent_MakeAvailable(planbound)")
    folder = build(app, "-DCMAKE_BUILD_TYPE=Debug", CARGO_TARGET_DIR=release.cargo)
    assert not (release.cargo / "debug").exists()
    shutil.rmtree(folder / "_deps" / "planbound-src")
    check_both(folder)


def test_add_subdirectory(release: Release, clone: Path, app: Path) -> None:
    write_project(app, f"add_subdirectory({clone} planbound)")
    folder = build(app, CARGO_TARGET_DIR=release.cargo)
    run("cmake", "--install", folder, "--prefix", app / "installed")
    assert not (app / "installed").exists(), "a dependency must not add to what its parent installs"
    shutil.rmtree(clone)
    check_both(folder)


def test_both_libraries_expose_only_the_header(release: Release) -> None:
    for scope, name in [("--dynamic", "libplanbound.so"), ("--extern-only", "libplanbound.a")]:
        listing = run("nm", scope, "--defined-only", library(release, name))
        assert set(re.findall(r"^\w+ \w (\S+)$", listing, re.MULTILINE)) == exports()


def test_the_static_library_leaves_the_hosts_symbols_alone(release: Release, app: Path) -> None:
    """The host has Rust code of its own, and its sqrt and fmod must still be the C library's, which set errno."""
    (app / "own.rs").write_text("""
        #[no_mangle] pub extern "C" fn own() -> i32 { std::panic::catch_unwind(|| panic!()).is_err() as i32 }
    """)
    (app / "host.c").write_text(r"""
        #include <errno.h>
        #include <math.h>
        #include <planbound.h>
        #include <stdio.h>
        int own(void);
        int main(void) {
            volatile double minus = -1, zero = 0, sink;
            planbound_result *refused = planbound_assignment_solve(2, 2, NULL, NULL);
            int root, rest;
            errno = 0, sink = sqrt(minus), root = errno;
            errno = 0, sink = fmod(minus, zero), rest = errno;
            printf("%d %d %d %d", root, rest, isnan(sink) && own(), refused->status == PLANBOUND_INVALID_INPUT);
            planbound_result_free(refused);
            return 0;
        }
    """)
    run("rustc", "--crate-type=staticlib", "own.rs", cwd=app)
    libraries = [library(release, "libplanbound.a"), "-lm", app / "libown.a", "-lpthread", "-ldl"]
    run(*C, f"-I{release.prefix}/include", "host.c", *map(str, libraries), "-o", "host", cwd=app)
    assert run(app / "host") == f"{errno.EDOM} {errno.EDOM} 1 1"
