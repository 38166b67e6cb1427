"""Builds the `eli-lang` wheel: the package, with the library and the command from cargo.

The usual backends pack either a library or a command, and this one needs nothing to be downloaded.
`pip wheel --config-settings profile=dev` makes an unoptimised one.
"""

from __future__ import annotations

import base64
import hashlib
import io
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import zipfile
from pathlib import Path

_PYTHON = Path(__file__).resolve().parent.parent
# In a source archive, the crate stands below the Python project instead of above it.
_CRATE = _PYTHON / "crate" if (_PYTHON / "crate").is_dir() else _PYTHON.parent
_LIBRARY = {"win32": "eli.dll", "darwin": "libeli.dylib"}.get(sys.platform, "libeli.so")
_COMMAND = "eli.exe" if sys.platform == "win32" else "eli"


def _version() -> str:
    manifest = (_CRATE / "Cargo.toml").read_text(encoding="utf-8")
    return str(re.findall(r'^version = "(.+)"', manifest, re.MULTILINE)[0])


def _metadata() -> bytes:
    fields = {
        "Metadata-Version": "2.1",
        "Name": "eli-lang",
        "Version": _version(),
        "Summary": "The ELI scripting language and E1P quests: the module `eli` and the command",
        "Requires-Python": ">=3.9",
        "Classifier": "Typing :: Typed",
        "Description-Content-Type": "text/markdown",
    }
    head = "".join(f"{name}: {value}\n" for name, value in fields.items())
    return f"{head}\n".encode() + (_CRATE / "docs" / "python.md").read_bytes()


def _binaries(profile: str) -> dict[str, bytes]:
    """The library and the command, under their files' names."""
    if not shutil.which("cargo"):
        if library := os.environ.get("ELI_LIBRARY"):
            return {_LIBRARY: Path(library).read_bytes()}
        sys.exit("Building eli-lang needs Rust's `cargo`. Install that or a wheel, or name a built library in ELI_LIBRARY.")
    command = ["cargo", "build", "--locked", "--profile", profile, "--message-format", "json-render-diagnostics"]
    if sysconfig.get_platform() == "win32" and "CARGO_BUILD_TARGET" not in os.environ:
        command += ["--target", "i686-pc-windows-msvc"]
    messages = subprocess.run(command, cwd=_CRATE, stdout=subprocess.PIPE, check=True).stdout
    built = [Path(file) for line in messages.splitlines() for file in json.loads(line).get("filenames", [])]
    return {name: next(file for file in built if file.name == name).read_bytes() for name in (_LIBRARY, _COMMAND)}


def _platform(binaries: dict[str, bytes]) -> str:
    """On Linux, the oldest glibc that has all which the binaries ask of it."""
    if sys.platform == "darwin":
        return f"macosx_11_0_{platform.machine()}"
    tag = re.sub(r"[-.]", "_", sysconfig.get_platform())
    needed = [int(minor) for data in binaries.values() for minor in re.findall(rb"\0GLIBC_2\.(\d+)", data)]
    return tag.replace("linux", f"manylinux_2_{max(needed)}", 1) if needed else tag


def _sources() -> list[Path]:
    return [*sorted((_PYTHON / "eli").glob("*.py")), _PYTHON / "eli" / "py.typed"]


def _record(name: str, data: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(data)}\n"


def _write_wheel(folder: str, files: dict[str, bytes], binaries: dict[str, bytes]) -> str:
    stem, tag = f"eli_lang-{_version()}", f"py3-none-{_platform(binaries)}"
    if _COMMAND in binaries:
        files[f"{stem}.data/scripts/{_COMMAND}"] = binaries[_COMMAND]
    about = f"{stem}.dist-info"
    files[f"{about}/METADATA"] = _metadata()
    files[f"{about}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: eli_build\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    files[f"{about}/RECORD"] = ("".join(map(_record, files, files.values())) + f"{about}/RECORD,,\n").encode()
    with zipfile.ZipFile(Path(folder, f"{stem}-{tag}.whl"), "w") as wheel:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if Path(name).name in binaries else 0o100644) << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return f"{stem}-{tag}.whl"


def build_wheel(
    wheel_directory: str, config_settings: dict[str, str] | None = None, metadata_directory: str | None = None
) -> str:
    binaries = _binaries((config_settings or {}).get("profile", "release"))
    files = {f"eli/{source.name}": source.read_bytes() for source in _sources()}
    return _write_wheel(wheel_directory, files | {f"eli/{_LIBRARY}": binaries[_LIBRARY]}, binaries)


def build_editable(
    wheel_directory: str, config_settings: dict[str, str] | None = None, metadata_directory: str | None = None
) -> str:
    """The package stays in the checkout, and finds the library in `target/release`."""
    return _write_wheel(wheel_directory, {"eli_lang.pth": os.fsencode(_PYTHON) + b"\n"}, _binaries("release"))


def build_sdist(sdist_directory: str, config_settings: dict[str, str] | None = None) -> str:
    stem = f"eli_lang-{_version()}"
    crate = ["Cargo.toml", "Cargo.lock", "README.md", "build.rs", "src", "benches", "tests", "docs/python.md"]
    with tarfile.open(Path(sdist_directory, f"{stem}.tar.gz"), "w:gz") as archive:
        for file in [_PYTHON / "pyproject.toml", Path(__file__).resolve(), *_sources()]:
            archive.add(file, f"{stem}/{file.relative_to(_PYTHON).as_posix()}")
        for name in crate:
            archive.add(_CRATE / name, f"{stem}/crate/{name}")
        about = tarfile.TarInfo(f"{stem}/PKG-INFO")
        about.size = len(_metadata())
        archive.addfile(about, io.BytesIO(_metadata()))
    return f"{stem}.tar.gz"
