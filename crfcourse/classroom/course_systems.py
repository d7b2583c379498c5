"""The names that Canvas, Moodle and Blackboard give to the files of a download."""

import os
import re
from collections import defaultdict
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from crfcourse.classroom.unzipping import is_zip
from crfcourse.classroom.work import compete, find_work, original

# Ann Lee_71_assignsubmission_file_, as a folder or in front of a file's name
_MOODLE = re.compile(r"(?P<who>.+?)_assignsubmission_[a-z]+(?P<end>_?)(?P<file>.*)")
# Lab 4_alee_attempt_2026-03-02-10-15-00_work.ipynb; the receipt ends in .txt after the time
_BLACKBOARD = re.compile(
    r"(?P<who>.+?)_(?P<word>[^\W\d_]+)_\d{4}(-\d\d){5}(_(?P<file>.+)|\.txt)"
)
# leeann_LATE_123_456_work.ipynb or LATE_anon_aB3xZ_text.html: the learner, then the upload
_NUMBER = r"(?!0\d)\d+"  # not the 03 of a date
_CANVAS = re.compile(
    r"((?P<late_anonymous>LATE_)?(?P<anonymous>anon_[A-Za-z0-9]+)"
    rf"|(?P<name>[^.]*?)_(?P<late>LATE_|late_)?(?P<id>{_NUMBER}))"
    rf"(_(?P<upload>{_NUMBER})_(?P<file>.+)|_(text|link)\.html)"
)
_COURSE = re.compile(r"[A-Za-z]{2,4}_\d{3,4}")  # ling_572
_YEAR = re.compile(r"20[23]\d")
_SECOND_UPLOAD = re.compile(r"-\d+(?=\.py$)")  # helpers-1.py, which could not be imported


class Share(NamedTuple):
    """A file or a folder of the download, and whose it is."""

    learner: str
    path: Path
    name: str = ""  # within the learner's work; a folder that is all of it has none
    late: bool | None = None  # None where the download does not say


class Doubt(Exception):
    """A folder could be read in either of two ways, which are values of --learners."""

    def __init__(self, folder: Path, *readings: str) -> None:
        self.folder, self.readings = folder, readings


def uploads(folder: Path, tasks: Collection[str], doubtful: str) -> list[Share]:
    """Return what a course system named in a folder.

    doubtful says what to do where Canvas is possible but not sure: take, skip or weigh.
    """
    entries = sorted(folder.iterdir())[::-1]  # a later attempt keeps its file's name
    shares = _moodle(entries) + _blackboard(entries)
    named = {share.path for share in shares}
    zips = {x.stem for x in entries if is_zip(x)}  # one may have been unpacked beside it
    files = [x for x in entries if x.is_file() or is_zip(x) or x.name in zips]
    return shares + _canvas([x for x in files if x not in named], tasks, doubtful)


def _matches(form: re.Pattern[str], paths: list[Path]) -> dict[Path, re.Match[str]]:
    return {path: found for path in paths if (found := form.fullmatch(path.name))}


def _moodle(entries: list[Path]) -> list[Share]:
    # A learner's folders, of files and of text, all go by the name of the first.
    return [
        Share(f"{found['who']}_assignsubmission_file{found['end']}", path, found["file"])
        for path, found in _matches(_MOODLE, entries).items()
    ]


def _blackboard(entries: list[Path]) -> list[Share]:
    """The assignment's name is what all begin with. It and a user's may both hold a _."""
    matches = _matches(_BLACKBOARD, entries)
    # "attempt" is translated. Another word will do if all the receipts have it.
    words = {found["word"] for found in matches.values() if not found["file"]}
    known = {"attempt", *words} if len(words) == 1 else {"attempt"}
    matches = {path: found for path, found in matches.items() if found["word"] in known}
    common = os.path.commonprefix([found["who"] for found in matches.values()])
    cut = common.rfind("_") + 1
    return [
        Share(found["who"][cut:], path, found["file"] or "receipt.txt")
        for path, found in matches.items()
    ]


def _canvas(files: list[Path], tasks: Collection[str], doubtful: str) -> list[Share]:
    """hw_4_20260011_a.ipynb has Canvas's form too, so the other files must bear it out."""
    matches, shares, own_files = _matches(_CANVAS, files), [], defaultdict(list)
    for path, found in matches.items():
        learner = found["anonymous"] or f"{found['name']}_{found['id']}"
        name = _SECOND_UPLOAD.sub("", found["file"] or path.name)
        late = bool(found["late"] or found["late_anonymous"])
        shares.append(Share(learner, path, name, late))
        own_files[learner].append(path)
    late_learners = {*own_files} - {share.learner for share in shares if not share.late}
    if late_learners or any(found["anonymous"] for found in matches.values()):
        return shares
    names, ids = ({found[part] for found in matches.values()} for part in ("name", "id"))
    sent = {original(path): found for path, found in matches.items() if found["upload"]}
    if len(ids) < len(own_files) or len({x["upload"] for x in sent.values()}) < len(sent):
        return []  # Canvas gives no two learners, and no two uploads, one number
    # A number of one or two digits is as likely to be an assignment's as a learner's.
    personal = all(len(x) > 2 for x in ids) and not all(map(_YEAR.fullmatch, ids))
    people = len(names) > 5 or (len(names) > 1 and not _may_be_courses(own_files, tasks))
    if doubtful == "take" or (people and personal):
        return shares
    if doubtful == "skip":
        return []
    several = [works for x in own_files.values() if (works := find_work(x, tasks))[1:]]
    clash = any(compete(works) or not all(x.tasks for x in works) for works in several)
    strays = find_work({*files} - {*matches}, tasks)  # so the download does not agree
    if not clash and not (several and strays):
        return shares
    if len(names) > 1:
        raise Doubt(files[0].parent, "folders", "files")
    return []


def _may_be_courses(own_files: dict[str, list[Path]], tasks: Collection[str]) -> bool:
    """Whether a few names may be courses, by how many rival answers each one holds."""
    rivals = []
    for files in own_files.values():
        works = find_work({original(file): file for file in files}.values(), tasks)
        versions = {work.files[0].read_bytes() for work in works}
        rivals.append(len(versions) if compete(works) else 1)
    coded = all(map(_COURSE.fullmatch, own_files))
    return min(rivals) > 1 or max(rivals) > (1 if coded else 2)
