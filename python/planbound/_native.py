"""Loads the library, and binds it from its own header, so that no C signature is written here."""

import os
import re
import sys
from pathlib import Path
from typing import Any

import cffi

_PACKAGE = Path(__file__).resolve().parent
_FILE_NAME = {"win32": "planbound.dll", "darwin": "libplanbound.dylib"}.get(sys.platform, "libplanbound.so")


def _library() -> Path:
    """The library that the package carries, unless PLANBOUND_LIBRARY names another file or its folder."""
    path = Path(os.environ.get("PLANBOUND_LIBRARY") or _PACKAGE).absolute()
    if path.is_dir():
        path /= _FILE_NAME
    if not path.exists():
        raise ImportError(f"{path} is missing: install planbound with pip, or set PLANBOUND_LIBRARY to a built library")
    return path


def _declarations() -> str:
    """The header as cffi reads it: no comments, no C++ guards, and only the macros that are numbers."""
    header = _PACKAGE / "planbound.h"
    if not header.exists():
        header = _PACKAGE.parents[1] / "include" / "planbound.h"
    text = re.sub(r"/\*.*?\*/|//[^\n]*", "", header.read_text(encoding="utf-8"), flags=re.DOTALL)
    text = re.sub(r"#ifdef __cplusplus.*?#endif", "", text, flags=re.DOTALL)
    return re.sub(r"^#(?!define \w+ \d+\s*$).*", "", text, flags=re.MULTILINE)


ffi: Any = cffi.FFI()
ffi.cdef(_declarations())
lib: Any = ffi.dlopen(str(_library()))


def text(pointer: Any) -> str:
    """A C string of the library's."""
    return str(ffi.string(pointer), "utf-8", "replace")


def version() -> str:
    """The library's version, as "major.minor.patch"."""
    return text(lib.planbound_version())


def simd() -> str:
    """The vector instructions in use: "avx512", "avx2", "neon" or "scalar"."""
    return text(lib.planbound_simd())


def constant(argument: str, family: str, word: str) -> int:
    """The value of PLANBOUND_FAMILY_WORD."""
    prefix = f"PLANBOUND_{family}_"
    value: int | None = getattr(lib, prefix + str(word).upper(), None)
    if value is None:
        words = [name.removeprefix(prefix).lower() for name in dir(lib) if name.startswith(prefix)]
        raise ValueError(f"{argument} is {word!r}, not one of {words}")
    return value
