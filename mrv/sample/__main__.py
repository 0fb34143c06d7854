"""An invented product tanker's year, as a ship folder."""

import argparse
import tempfile
from pathlib import Path

from mrv.records.writing import write_files
from mrv.sample.single import write_sample

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m mrv.sample", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--year", type=int, default=2025)
    parser.add_argument("--method", choices="ABC", default="A")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        write_sample(Path(scratch), options.year, options.method)
        paths = [path for path in sorted(Path(scratch).rglob("*")) if path.is_file()]
        files = {path.relative_to(scratch).as_posix(): path.read_bytes() for path in paths}
    for name, content in files.items():
        if (options.folder / name).is_file() and (options.folder / name).read_bytes() != content:
            parser.exit(2, f"{options.folder} holds another {name}. Choose an empty folder. Nothing was written.\n")
    write_files(options.folder, files)
