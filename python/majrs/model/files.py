"""Writing files so that a crash leaves the old one or the new one, never a part."""

import os
from pathlib import Path

from .errors import MajrsError

PathLike = str | os.PathLike[str]


def check_writable(path: PathLike) -> None:
    """Fails before long work whose result could not be kept."""
    target = Path(path)
    if target.is_dir():
        raise MajrsError(f"Cannot write {path}: it is a folder. Name a file.")
    if not target.parent.is_dir():
        raise MajrsError(f"Cannot write {path}: the folder {target.parent} does not exist.")


def write_atomically(path: PathLike, content: bytes) -> None:
    check_writable(path)
    try:
        if Path(path).exists() and not Path(path).is_file():
            # A pipe or a device must not be replaced.
            Path(path).write_bytes(content)
            return
        target = Path(path).resolve()
        draft = target.with_name(f".{target.name}.{os.urandom(4).hex()}.tmp")
        try:
            with draft.open("xb") as file:
                if target.exists():
                    draft.chmod(target.stat().st_mode)
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise MajrsError(f"Cannot write {path}: {error.strerror}.") from error
