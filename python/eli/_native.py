"""Finding the shared library, and the signatures of what it exports."""

from __future__ import annotations

import ctypes
import os
import sys
from ctypes import c_bool, c_double, c_int, c_size_t, c_uint64, c_void_p, c_wchar_p
from pathlib import Path
from typing import Any, Union

PathLike = Union[str, "os.PathLike[str]"]

if sys.platform == "win32":
    _Library, prototype, _FILE = ctypes.WinDLL, ctypes.WINFUNCTYPE, "eli.dll"
else:
    _Library, prototype = ctypes.CDLL, ctypes.CFUNCTYPE
    _FILE = "libeli.dylib" if sys.platform == "darwin" else "libeli.so"

TEXT, LIST = c_wchar_p, (ctypes.POINTER(c_wchar_p), c_size_t)
Callback = prototype(None, c_void_p)
Writer = prototype(c_int, TEXT, c_void_p)
Reader = prototype(c_void_p, c_void_p)
NO_LINE_YET = c_void_p(-1).value

# Each entry: the slot in the table or None for an export, the result, and the arguments.
ENTRIES: dict[str, tuple[Any, ...]] = {
    "AddFunction": (0, None, TEXT, TEXT, Callback),
    "SetFunctionResult": (4, None, TEXT, TEXT),
    "SetParam": (5, None, TEXT, TEXT),
    "GetParamToStr": (8, TEXT, TEXT),
    "GetObjectProperty": (9, TEXT, TEXT, TEXT),
    "SetObjectProperty": (10, c_bool, TEXT, TEXT, TEXT),
    "ShowInfoMessages": (16, TEXT),
    "GetCurrentFuncName": (22, TEXT),
    "eli_run": (None, TEXT, TEXT, TEXT, *LIST),
    "eli_run_file": (None, TEXT, TEXT, *LIST),
    "eli_call_procedure": (None, TEXT, TEXT, *LIST),
    "eli_call_method": (None, TEXT, TEXT, TEXT, *LIST),
    "eli_check": (None, TEXT, TEXT, TEXT),
    "eli_check_file": (None, TEXT, TEXT),
    "eli_read_number": (None, c_int, TEXT, ctypes.POINTER(c_double)),
    "eli_spell_number": (None, TEXT, c_double),
    "eli_list_objects": (None, TEXT),
    "eli_get_category": (None, TEXT, TEXT),
    "eli_get_properties": (None, TEXT, TEXT),
    "eli_get_collection": (None, TEXT, TEXT),
    "eli_set_collection": (None, c_int, TEXT, TEXT, TEXT),
    "eli_last_error": (None, TEXT),
    "eli_last_report": (None, TEXT),
    "eli_set_error": (None, c_int, TEXT),
    "eli_set_output": (None, c_int, Writer, c_void_p),
    "eli_set_input": (None, c_int, Reader, c_void_p),
    "eli_set_poll": (None, c_int, Callback, c_void_p, c_double),
    "eli_set_base_dir": (None, c_int, TEXT),
    "eli_set_seed": (None, c_int, c_uint64),
    "eli_set_reload": (None, c_int, c_int),
    "eli_set_deny_warnings": (None, c_int, c_int),
    "eli_set_max_steps": (None, c_int, c_uint64),
    "eli_set_timeout": (None, c_int, c_double),
    "eli_set_max_memory": (None, c_int, c_size_t),
    "eli_set_max_depth": (None, c_int, c_size_t),
    "eli_set_sandbox": (None, c_int, c_int),
    "eli_allow_dir": (None, c_int, TEXT),
    "eli_interrupt": (None, c_int),
    "eli_listen_for_debugger": (None, c_int, c_int, TEXT),
    "eli_wait_for_debugger": (None, c_int, c_double),
    "eli_stop_listening_for_debugger": (None, c_int),
}


def text(value: str) -> str:
    """Refuses what C would take for the end of the text."""
    if not isinstance(value, str):
        raise TypeError(f"expected text, not {type(value).__name__}")
    if "\0" in value:
        raise ValueError("a text for ELI cannot hold a null character")
    return value


def load(path: PathLike | None) -> ctypes.CDLL:
    package = Path(__file__).parent
    folders = [package, package.parent]
    if (package.parent.parent / "Cargo.toml").exists():
        folders.append(package.parent.parent / "target" / "release")
    beside = next((folder / _FILE for folder in folders if (folder / _FILE).exists()), _FILE)
    try:
        return _Library(os.fspath(path or os.environ.get("ELI_LIBRARY") or beside))
    except OSError as cause:
        raise OSError(f"{cause}; build {_FILE} with `cargo build --release` and name it in ELI_LIBRARY") from None
