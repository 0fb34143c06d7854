"""The files of a ship folder on disk."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from mrv.errors import Fault, InputError
from mrv.records.formats.archives import unpack_folder
from mrv.records.formats.file_names import EXCEL_SUFFIXES, TEXT_SUFFIXES, is_archive, usual_file_name
from mrv.records.formats.limits import require_within


class FolderFiles(Mapping[str, bytes]):
    """Lists the folder's own files. One in a subfolder can be looked up, unless its path leads outside.

    A ZIP file stands for the folder in it.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._unpacked = None
        if is_archive(folder.name) and folder.is_file():
            self._unpacked = unpack_folder(file_bytes(folder, folder.name), folder.name)
        elif not folder.is_dir():
            raise InputError([Fault(str(folder), "there is no such folder.")])

    @cached_property
    def _names_on_disk(self) -> dict[str, str]:
        """Give each file's name on disk, by its usual name."""
        if self._unpacked is not None:
            return {name: name for name in self._unpacked if "/" not in name}
        names = sorted(path.name for path in self.folder.iterdir() if not path.is_dir())
        by_usual_name = {}
        for name in names:
            usual_name = usual_file_name(name)
            by_usual_name[name if usual_name in names else usual_name] = name
        return by_usual_name

    def __iter__(self) -> Iterator[str]:
        return iter(self._names_on_disk)

    def __len__(self) -> int:
        return len(self._names_on_disk)

    def in_subfolders(self) -> list[str]:
        if self._unpacked is not None:
            return [name for name in self._unpacked if "/" in name]
        paths = (path for path in self.folder.glob("[!.]*/**/*") if os.path.isfile(path))  # noqa: PTH113
        return [path.relative_to(self.folder).as_posix() for path in paths]

    def __getitem__(self, name: str) -> bytes:
        with suppress(KeyError):
            return self._content(name)
        # A folder from Windows may spell a tank's table in another letter case than ship.toml does.
        if name.lower().endswith((*TEXT_SUFFIXES, *EXCEL_SUFFIXES)):
            spellings = [path for path in (*self, *self.in_subfolders()) if path.casefold() == name.casefold()]
            if len(spellings) == 1:
                return self._content(spellings[0])
        raise KeyError(name)

    def _content(self, name: str) -> bytes:
        if self._unpacked is not None:
            return self._unpacked[name]
        path = self.folder / self._names_on_disk.get(name, name)
        leads_outside = "/" in name and not Path(os.path.realpath(path)).is_relative_to(self.folder.resolve())
        if leads_outside or os.path.isdir(path) or not os.path.lexists(path):  # noqa: PTH112
            raise KeyError(name)
        return file_bytes(path, name)


def file_bytes(path: Path, name: str) -> bytes:
    """Read a file unless it is too large. Raise InputError, which calls the file by `name`."""
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            require_within(name, "bytes", size)
            return file.read(size)
    except OSError as error:
        raise InputError([Fault(name, f"cannot be read: {error.strerror}.")]) from None
