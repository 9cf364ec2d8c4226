"""Opening and writing files, with errors that a user can act on."""

import hashlib
import os
from pathlib import Path
from typing import BinaryIO

from dropbench.errors import DropbenchError


def opened(path: str | Path) -> BinaryIO:
    """The file, open for reading bytes."""
    path = Path(path).expanduser()
    try:
        if path.is_dir():
            raise DropbenchError("this is a folder; name the files in it")
        if path.is_file() and path.stat().st_size == 0:
            raise DropbenchError("the file is empty; copy or save it again")
        return path.open("rb")
    except FileNotFoundError:
        raise DropbenchError("no such file; check the path") from None
    except OSError as error:
        raise DropbenchError(f"the file cannot be read ({error.strerror})") from None


def sha256(path: str | Path) -> str:
    with opened(path) as file:
        return hashlib.sha256(file.read()).hexdigest()


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 all at once, so that an interruption leaves the old file or the new one."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    partial.write_text(text, encoding="utf-8", errors="backslashreplace", newline="")
    partial.replace(path)
