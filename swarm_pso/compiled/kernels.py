"""Kernels: the inner loops, written in Python and compiled by Numba.

A kernel may call plain functions of this package, which are compiled into it. Its annotations give
its one signature, so nothing is compiled once it has been loaded. Every index is checked, and
arithmetic is IEEE's, with its NaN and inf.
"""

import ctypes
import hashlib
import importlib
import inspect
import mmap
import os
import shutil
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import update_wrapper
from pathlib import Path
from types import CodeType, FunctionType
from typing import Annotated, Any, TypeVar, cast, get_args

import numpy as np

from swarm_pso.compiled.cache import cache_folder, is_filled, locked
from swarm_pso.types import Bools, Floats, Ints, Points

_T = TypeVar("_T")
Bools1 = Annotated[Bools, bool, 1]
"""The digit is the number of axes."""
Bools2 = Annotated[Bools, bool, 2]
Ints1 = Annotated[Ints, np.intp, 1]
Ints2 = Annotated[Ints, np.intp, 2]
Floats1 = Annotated[Floats, float, 1]
Floats2 = Annotated[Floats, float, 2]
Floats3 = Annotated[Floats, float, 3]
Points1 = Annotated[Points, complex, 1]
Points2 = Annotated[Points, complex, 2]
Written = Annotated[_T, "written"]
"""A contiguous array that the kernel changes. The others are read-only."""

KERNELS: list["Kernel"] = []
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "boundscheck": True}
_loading = threading.Lock()
_helpers: set[FunctionType] = set()  # those that Numba knows


class Kernel:
    """A function, and its machine code once that is loaded."""

    def __init__(self, function: FunctionType) -> None:
        update_wrapper(self, function)
        self.function = function
        self.code: Any = None
        self._kinds = [each.annotation for each in inspect.signature(function).parameters.values()]

    def __call__(self, *arguments: Any) -> Any:
        """Arguments go by position. An array of another type is converted, unless `Written`."""
        if self.code is None:
            load_kernels()
        try:
            return self.code(*arguments)
        except TypeError:
            kinds = map(get_args, self._kinds)
            return self.code(
                *(
                    np.asarray(value, kind[1]) if len(kind) == 3 else value
                    for value, kind in zip(arguments, kinds, strict=True)
                )
            )

    def load(self, folder: Path | None) -> None:
        """From its own folder in the cache. What that lacks is compiled now."""
        import numba
        import numba.extending

        for helper in _used_by(self.function).values():
            if isinstance(helper, FunctionType) and helper not in _helpers:
                numba.extending.register_jitable(forceinline=True, **_OPTIONS)(helper)
                _helpers.add(helper)
        signature = tuple(map(_numba_type, self._kinds))
        config: Any = numba.config
        usual, config.CACHE_DIR = config.CACHE_DIR, str(folder or "")
        try:
            self.code = numba.njit([signature], cache=bool(folder), **_OPTIONS)(self.function)
        finally:
            config.CACHE_DIR = usual

    def fingerprint(self) -> str:
        """Of all that shapes its code. Numba would miss a change in another file than its own."""
        import llvmlite.binding as llvm
        import numba

        file = Path(inspect.getfile(self.function))
        parts: list[object] = [sys.version, numba.__version__, np.__version__]
        parts += [llvm.get_host_cpu_name(), Path(__file__).read_bytes()]
        parts += [file, file.stat().st_mtime_ns, file.read_bytes()]
        for name, value in _used_by(self.function).items():
            if isinstance(value, FunctionType):
                value = Path(inspect.getfile(value)).read_bytes()
            parts += [name, value.tobytes() if isinstance(value, np.ndarray) else value]
        return f"{self.function.__name__}-{hashlib.sha256(str(parts).encode()).hexdigest()[:16]}"


def kernel(function: _T) -> _T:
    """Decorates a function that Python calls, and Numba compiles."""
    KERNELS.append(Kernel(cast(FunctionType, function)))
    return cast(_T, KERNELS[-1])


def load_kernels() -> None:
    """Make each kernel that has been imported ready to run."""
    with _loading:
        if not (waiting := [each for each in KERNELS if each.code is None]):
            return
        cache = cache_folder()
        folders = {each: cache / each.fingerprint() for each in waiting} if cache else {}
        if cache and not all(map(is_filled, folders.values())):
            with locked(cache):
                _compile_apart(cache, [each for each in waiting if not is_filled(folders[each])])
        for each in waiting:
            if each in waiting[:2]:  # Numba's import and its first load each page in much of LLVM
                _release_compiler()
            try:
                each.load(folders.get(each))
            except Exception:  # a power cut or a full disk may have spoilt the cache
                if cache:
                    shutil.rmtree(folders[each], ignore_errors=True)
                each.load(None)
        _release_compiler()


def _compile_apart(cache: Path, missing: list[Kernel]) -> None:
    """In another process, which takes the compiler's memory with it when it ends."""
    if not missing:
        return
    if sys.stderr and sys.stderr.isatty():
        print("Compiling the inner loops. This is done once.", file=sys.stderr)
    program = f"import sys, {__name__} as kernels; kernels._compile(*sys.argv[1:])"
    subprocess.run(
        [sys.executable, "-c", program, cache, *{each.function.__module__ for each in missing}],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        stdin=subprocess.DEVNULL,
        capture_output=True,  # an error will show when the kernel is loaded
    )


def _compile(cache: str, *modules: str) -> None:
    for module in modules:
        importlib.import_module(module)
    for each in KERNELS:
        if not is_filled(folder := Path(cache, each.fingerprint())):
            each.load(folder)


def _release_compiler() -> None:
    """Loading leaves much of LLVM's own code resident. Linux maps it again if it is needed."""
    with suppress(OSError):
        for line in Path("/proc/self/maps").read_text(errors="replace").splitlines():
            if " r-xp " in line and "llvm" in line.rpartition("/")[2].lower():
                start, end = (int(each, 16) for each in line.split()[0].split("-"))
                span = ctypes.c_void_p(start), ctypes.c_size_t(end - start)
                ctypes.CDLL(None).madvise(*span, mmap.MADV_DONTNEED)


def _used_by(function: FunctionType) -> dict[str, Any]:
    """The functions and constants that a function names, and those that they name."""
    found, codes = {}, [function.__code__]
    for code in codes:
        codes += [each for each in code.co_consts if isinstance(each, CodeType)]
        for name in code.co_names:
            value = function.__globals__.get(name)
            if isinstance(value, FunctionType | np.ndarray | int | float | complex):
                found[f"{function.__module__}.{name}"] = value
            if isinstance(value, FunctionType):
                found |= _used_by(value)
    return found


def _numba_type(kind: Callable[[], object]) -> Any:
    import numba

    if not get_args(kind):
        return numba.typeof(kind())
    _, element, axes, *written = get_args(kind)
    layout: Any = "C" if written else "A"
    return numba.types.Array(
        numba.from_dtype(np.dtype(element)), axes, layout, readonly=not written
    )
