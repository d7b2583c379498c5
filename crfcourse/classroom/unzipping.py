"""Unpacking what the instructor downloaded into a scratch folder, within limits."""

import codecs
import re
import shutil
import zipfile
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from crfcourse.notebooks.reading import stop_if_the_disk_is_full

MOST_MEGABYTES, MOST_FILES = 4000, 1_000_000  # for the whole download
MOST_INNER_MEGABYTES, MOST_INNER_FILES = 200, 5000  # for a zip inside it, with its own zips
MOST_ZIPS_DEEP, MOST_FOLDERS_DEEP = 3, 30
_SYSTEM = re.compile(
    r"\..*|__MACOSX|__pycache__|Thumbs\.db|desktop\.ini|node_modules|site-packages"
)
_NOTEBOOK = re.compile(rb'\W*\{\s*"(cells|nbformat)"')  # how one begins
_ENDINGS = re.compile(r"(?i)(\.(ipynb.*|py|txt|json))+$")  # .py.txt, or .ipynb (1)
_ABSOLUTE = re.compile(r"/|[A-Za-z]:/")  # /home/ann, C:/Users/ann
_NOT_ON_WINDOWS = re.compile(r'[<>:"|?*\x00-\x1f]')  # in a file's name


class _Allowance:
    """What an archive, and the archives in it, may still unpack to."""

    def __init__(self, megabytes: int, files: int) -> None:
        self.excess = f"it would unpack to more than {megabytes} MB or {files:,} files"
        self._bytes, self._files = megabytes * 1_000_000, files

    def spend(self, members: Collection[zipfile.ZipInfo]) -> bool:
        """Take what these need, if there is enough."""
        # zipfile reads no further than the size that a member declares.
        size, count = sum(member.file_size for member in members), len(members)
        if size > self._bytes or count > self._files:
            return False
        self._bytes, self._files = self._bytes - size, self._files - count
        return True


class _Refusal(Exception):
    """One zip cannot be unpacked, which is no reason to stop."""


class Download:
    """A copy of a folder or a zip, in which each zip has become a folder of its name."""

    def __init__(self, source: Path, copy: Path, leave_out: Collection[Path] = ()) -> None:
        self.source, self.root = source, copy
        self.refused: dict[Path, str] = {}  # where each would have gone, and why it did not
        self._whole = _Allowance(MOST_MEGABYTES, MOST_FILES)
        self._seen = {path.resolve() for path in (*leave_out, copy)}
        copy.mkdir()
        source.stat()  # a missing file is reported as that
        if source.is_dir():
            self._copy_folder(source, copy)
        elif source.suffix.lower() in (".ipynb", ".py", ".json", ".txt"):
            shutil.copyfile(source, copy / source.name)
        else:
            try:
                self._unzip(source, copy, None, 1)
            except _Refusal as refusal:
                raise ValueError(f"{source} is refused: {refusal}") from None
        for file in [*filter(Path.is_file, copy.rglob("*"))]:
            with suppress(OSError, UnicodeError):
                _restore(file)

    def _copy_folder(self, source: Path, target: Path) -> None:
        self._seen.add(source.resolve())
        for path in sorted(source.iterdir()):
            place = target / path.name
            try:
                if _SYSTEM.fullmatch(path.name):
                    self.refused[place] = "hidden or system files"
                elif path.resolve() in self._seen:
                    self.refused[place] = "the command's own, or a link to another here"
                elif path.is_dir():
                    place.mkdir()
                    self._copy_folder(path, place)
                elif is_zip(path):
                    self._unzip_inner(path, place, None, 1)
                elif not path.is_file() or path.stat().st_size > MOST_INNER_MEGABYTES * 1e6:
                    self._refuse(place, f"not a file of at most {MOST_INNER_MEGABYTES} MB")
                else:
                    shutil.copyfile(path, place)
            except (OSError, RuntimeError) as error:
                stop_if_the_disk_is_full(error)
                cause = getattr(error, "strerror", error)
                self._refuse(place, f"could not be read ({cause})")

    def _unzip_inner(
        self, file: Path, target: Path, own: _Allowance | None, depth: int
    ) -> None:
        """A learner's zip that is refused costs the others nothing."""
        target.mkdir()
        own = own or _Allowance(MOST_INNER_MEGABYTES, MOST_INNER_FILES)
        try:
            self._unzip(file, target, own, depth)
        except _Refusal as refusal:
            self.refused[target] = f"refused: {refusal}"

    def _unzip(self, file: Path, target: Path, own: _Allowance | None, depth: int) -> None:
        if depth > MOST_ZIPS_DEEP:
            raise _Refusal(f"zips are nested more than {MOST_ZIPS_DEEP} deep")
        try:
            archive = zipfile.ZipFile(file)
        except (zipfile.BadZipFile, NotImplementedError, OSError, ValueError) as error:
            raise _Refusal("it is damaged, or is not a zip") from error
        with archive:
            found = ((x, self._place(x, target)) for x in archive.infolist())
            places = {member: place for member, place in found if place}
            if own and not own.spend(places):
                raise _Refusal(own.excess)
            # Refusing only the zips that come last would make marks depend on the order.
            if not self._whole.spend(places):
                excess = self._whole.excess
                raise ValueError(f"{self.source} is refused: {excess}; split it")
            written = [self._extract(archive, *pair) for pair in places.items()]
        for place in written:
            if place and is_zip(place):
                moved = place.rename(self.root.with_name(f"archive-{depth}"))
                self._unzip_inner(moved, place, own, depth + 1)
                moved.unlink()

    def _place(self, member: zipfile.ZipInfo, target: Path) -> Path | None:
        """Where a member goes, unless it is left out."""
        name = _name_of(member)
        parts = [part for part in name.split("/") if part not in ("", ".")]
        if ".." in parts or _ABSOLUTE.match(name) or len(parts) > MOST_FOLDERS_DEEP:
            flat = name.replace("/", "∕")[:200]
            self.refused[target / flat] = "its path leads outside, or too deep"
            return None
        parts = [_NOT_ON_WINDOWS.sub("_", part) for part in parts]
        for count, part in enumerate(parts, 1):
            if _SYSTEM.fullmatch(part):
                self.refused[target.joinpath(*parts[:count])] = "hidden or system files"
                return None
        place = target.joinpath(*parts)
        if member.file_size > MOST_INNER_MEGABYTES * 1e6 and not is_zip(place):
            self._refuse(place, f"more than {MOST_INNER_MEGABYTES} MB")
            return None
        return place

    def _extract(
        self, archive: zipfile.ZipFile, member: zipfile.ZipInfo, place: Path
    ) -> Path | None:
        """Write one member, and return it if it is a file. Links become plain files."""
        try:
            if _name_of(member).endswith("/"):
                place.mkdir(parents=True, exist_ok=True)
                return None
            place.parent.mkdir(parents=True, exist_ok=True)
            while place.exists():  # a zip may hold one name twice
                place = place.with_stem(f"{place.stem}-again")
            with archive.open(member) as packed, place.open("xb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
        except Exception as error:  # each kind of compression has errors of its own
            stop_if_the_disk_is_full(error)
            cause = "it needs a password" if member.flag_bits & 1 else type(error).__name__
            self._refuse(place, f"could not be unpacked ({cause})")
            return None
        return place

    def _refuse(self, place: Path, reason: str) -> None:
        """Leave an empty file, so that its learner still gets a row."""
        self.refused[place] = reason
        with suppress(OSError):
            place.parent.mkdir(parents=True, exist_ok=True)
            place.write_bytes(b"")


def _restore(file: Path) -> None:
    """Undo what saving may do: work.ipynb.json or work.py.txt for a name, or UTF-16."""
    with file.open("rb") as opened:
        is_notebook = _NOTEBOOK.match(opened.read(100).replace(b"\0", b""))
    name, inner, ending = file, file.with_suffix(""), file.suffix.lower()
    if is_notebook and ending != ".ipynb":
        name = file.with_name(_ENDINGS.sub("", file.name) + ".ipynb")
    elif ending in (".txt", ".json") and inner.suffix.lower() in (".ipynb", ".py"):
        name = inner
    if name != file:
        while name.exists():
            name = name.with_stem(f"{name.stem} copy")
        file = file.rename(name)
    if file.suffix.lower() == ".py":
        data = file.read_bytes()
        if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            file.write_bytes(data.decode("utf-16").encode())


def is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip"


def _name_of(member: zipfile.ZipInfo) -> str:
    """macOS writes UTF-8 without saying so, and some Windows tools write backslashes."""
    name = member.filename.replace("\\", "/")
    try:
        return name if member.flag_bits & 0x800 else name.encode("cp437").decode("utf-8")
    except UnicodeError:
        return name
