"""Download the open treebanks that the experiments of configs/ read, and split them.

    python scripts/fetch_treebanks.py data                # all of them
    python scripts/fetch_treebanks.py data craft alpino
    python scripts/fetch_treebanks.py data craft --source craft=~/CRAFT

Each comes from a fixed commit on GitHub, and keeps its own licence. --source takes a local copy of
the repository: a folder or a tar archive. A treebank that the folder has already is left alone.
"""

import argparse
import http.client
import shutil
import sys
import tarfile
import tempfile
import zlib
from fnmatch import fnmatchcase
from pathlib import Path
from urllib.request import urlopen

from treebank_splits import SOURCES, Files, Source

from parsekit import ParsekitError

TIMEOUT = 60  # seconds of silence


def archive_url(source: Source) -> str:
    return f"https://github.com/{source.repository}/archive/{source.commit}.tar.gz"


def read_source(source: Source, copy: Path | None) -> Files:
    """The files that the splits need. An archive is only read, never unpacked."""
    if copy is not None and copy.is_dir():
        paths = (path for pattern in source.patterns for path in copy.glob(pattern))
        return {path.relative_to(copy).as_posix(): path.read_bytes() for path in paths}
    files = {}
    with (
        open(copy, "rb") if copy else urlopen(archive_url(source), timeout=TIMEOUT) as stream,
        tarfile.open(fileobj=stream, mode="r|*") as archive,
    ):
        for member in archive:
            names = (member.name.removeprefix("./"), member.name.partition("/")[2])
            for name in names if member.isfile() else ():
                if any(fnmatchcase(name, pattern) for pattern in source.patterns):
                    files[name] = archive.extractfile(member).read()
                    break
    return files


def fetch(name: str, folder: Path, copy: Path | None) -> None:
    """The treebank's folder appears whole, or not at all."""
    source = SOURCES[name]
    origin = copy or archive_url(source)
    print(f"{name}: reading {origin}", file=sys.stderr)
    try:
        made = source.split(read_source(source, copy))
    except KeyError as error:
        raise ParsekitError(f"this copy of {source.repository} lacks {error}", origin) from None
    except (OSError, EOFError, zlib.error, tarfile.TarError, http.client.HTTPException) as error:
        advice = "" if copy else f"; get it yourself, and give --source {name}=PATH"
        raise ParsekitError(f"cannot be read ({error}){advice}", origin) from None
    made["SOURCE.txt"] = (
        f"{source.title}\nFrom https://github.com/{source.repository}, "
        f"{'a local copy' if copy else f'commit {source.commit}'}\nLicence: {source.licence}\n"
    )
    scratch = Path(tempfile.mkdtemp(prefix=f".{name}.", dir=folder))
    try:
        for file, text in made.items():
            (scratch / name / file).parent.mkdir(parents=True, exist_ok=True)
            (scratch / name / file).write_text(text, encoding="utf-8", newline="\n")
        (scratch / name).rename(folder / name)
    finally:
        shutil.rmtree(scratch)
    print(f"{name}: wrote {', '.join(made)}. Licence: {source.licence}", file=sys.stderr)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="where each treebank gets a folder")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(SOURCES)}")
    parser.add_argument("--source", action="append", default=[], metavar="NAME=PATH")
    options = parser.parse_intermixed_args()
    given = dict(source.partition("=")[::2] for source in options.source)
    if not all(given.values()):
        parser.error("--source takes NAME=PATH")
    for name in {*options.names, *given} - SOURCES.keys():
        parser.error(f"there is no treebank {name!r}; choose from {', '.join(SOURCES)}")
    failed = False
    for name in dict.fromkeys([*options.names, *given]) or SOURCES:
        if (options.folder / name).exists():
            print(f"{name}: {options.folder / name} is there already", file=sys.stderr)
            continue
        try:
            options.folder.mkdir(parents=True, exist_ok=True)
            fetch(name, options.folder, Path(given[name]).expanduser() if name in given else None)
        except (ParsekitError, OSError) as error:
            print(f"error: {error}", file=sys.stderr)
            failed = True
    return failed


if __name__ == "__main__":
    sys.exit(int(main()))
