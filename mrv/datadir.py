"""Where the database, the uploads and the secret key are kept."""

import os
import secrets
import stat
import tempfile
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path


def data_dir() -> Path:
    return Path(os.environ.get("MRV_DATA_DIR") or user_data_path("ship-mrv")).expanduser().resolve()


def secret_key(directory: Path) -> str:
    """Return the secret key. It is made on first use, and only its owner can read it."""
    directory.mkdir(mode=0o700, parents=True, exist_ok=True)
    path = directory / "secret-key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=directory) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            # A link fails if another process came first, so all of them end up with one key.
            with suppress(FileExistsError):
                os.link(draft.name, path)
    keep_private(path)
    return path.read_text().strip()


def keep_private(path: Path) -> None:
    """Let only its owner use this file or folder. The folder around it is left alone, as others may need that."""
    with suppress(FileNotFoundError):
        mode = stat.S_IMODE(path.stat().st_mode)
        if mode & 0o077:
            path.chmod(mode & 0o700)


def keep_database_private(name: Path | str) -> None:
    """Create the SQLite file as a private one, since SQLite would let everyone read it.

    SQLite gives a new journal the rights of the database.
    """
    path = Path(name)
    if name != ":memory:" and path.parent.is_dir() and not path.exists():
        path.touch(mode=0o600)
    for suffix in ("", "-wal", "-shm"):
        keep_private(Path(f"{path}{suffix}"))
