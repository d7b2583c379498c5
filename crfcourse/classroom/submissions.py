"""Whose file is whose: from a download to one folder for each learner."""

from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from crfcourse.classroom.course_systems import Doubt, Share, uploads
from crfcourse.classroom.unzipping import Download, is_zip
from crfcourse.classroom.work import NUMBERED, Work, compete, find_work, is_damaged

READINGS = ("files", "folders", "one")
Tasks = Collection[str]


@dataclass
class Submission:
    """One learner's files, under the names that the learner gave them."""

    learner: str
    folder: Path
    late: bool | None = None
    refused: dict[str, str] = field(default_factory=dict)  # a file's name, and the reason


def sort_by_learner(
    download: Download, tasks: Tasks, reading: str | None
) -> tuple[list[Submission], dict[str, str]]:
    """Return the submissions, and the files that are nobody's, each with the reason."""
    root, refused = download.root, dict(download.refused)
    whole = Share(download.source.resolve().name, root)
    submissions: dict[str, Submission] = {}
    for learner, path, name, late in _read(download, tasks, reading) or [whole]:
        folder = root.with_name(f"learner-{len(submissions)}")
        submission = submissions.setdefault(learner, Submission(learner, folder))
        if late is not None:
            submission.late = submission.late or late
        place = submission.folder / name
        while place.exists():
            place = submission.folder / f"again-{place.name}"
        place.parent.mkdir(exist_ok=True)
        path.rename(place)
        for file in [file for file in refused if file.is_relative_to(path)]:
            own = (place / file.relative_to(path)).relative_to(submission.folder)
            shown = own.as_posix() if own.parts else path.name
            submission.refused[shown] = refused.pop(file)
    strays = {path: "belongs to no learner" for path in root.rglob("*") if path.is_file()}
    unused = {x.relative_to(root).as_posix(): why for x, why in (strays | refused).items()}
    return sorted(submissions.values(), key=lambda each: each.learner), unused


def _read(download: Download, tasks: Tasks, reading: str | None) -> list[Share]:
    """Share the download out as told, or else as it plainly is. Empty if it is all one's."""
    root, zipped = download.root, download.source.is_file()
    if reading:
        unwrapped = zipped or reading == "files"
        return _as_told(_unwrap(root, tasks) if unwrapped else root, tasks, reading)
    try:
        return _as_it_is(root, tasks, zipped)
    except Doubt as doubt:
        shown = []
        for each in doubt.readings:
            names = sorted({share.learner for share in _as_told(doubt.folder, tasks, each)})
            listed = ", ".join([*names[:5], "…"] if names[5:] else names)
            who = f"{len(names)} learner(s): {listed}" if names else "one learner"
            shown.append(f"--learners {each} reads it as {who}")
        place = download.source / doubt.folder.relative_to(root)
        advice = "Give one" if doubt.folder == root or zipped else "Grade it with one"
        raise ValueError(
            f"it is not clear whose work is in {place}. {'; '.join(shown)}. {advice} of those"
        ) from None


def _as_told(folder: Path, tasks: Tasks, reading: str) -> list[Share]:
    if reading == "one":
        return []
    if reading == "folders":
        named = uploads(folder, tasks, "take")
        folders, loose = _others(folder, named, tasks)
        return named + [*map(_whole_folder, folders)] + _loose_files(loose)
    shares: list[Share] = []
    for path in sorted(folder.iterdir()):
        if is_zip(path):
            shares.append(_whole_folder(path))
            continue
        for file in (file for work in find_work([path], tasks) for file in work.files):
            learner = file.relative_to(folder).with_suffix("").as_posix()
            shares.append(Share(learner, file, file.name))
    return shares


def _as_it_is(folder: Path, tasks: Tasks, zipped: bool) -> list[Share]:
    named = uploads(folder, tasks, "weigh")
    folders, loose = _others(folder, named, tasks)
    shares, plain = [*named], []
    for path in folders:
        if _is_download(path, tasks, alone=len(folders) == 1 and not (named or loose)):
            shares += _as_it_is(path, tasks, zipped=True)
        else:
            plain.append(path)
    if not shares:
        if _is_course_folder(folder, tasks):
            return []
        if len(plain) == 1 and not loose and (inside := _wrapped(plain[0], tasks, zipped)):
            return inside
        # A damaged zip is empty, but somebody handed it in.
        worked = [path for path in plain if is_zip(path) or find_work([path], tasks)]
        if worked and _may_be_classes(worked, tasks):
            raise Doubt(folder, "folders", "files")
        if loose and not worked and not compete(loose):
            _doubt_one_learner(folder, loose)
            return []
        if sum(work.is_an_exercise for work in loose) > 1:
            raise Doubt(folder, "one", "files")
    # Any number of learners may have left a notebook's name as it was.
    if any(_is_many(work) or (work.is_an_exercise and work.files[1:]) for work in loose):
        raise Doubt(folder, "folders", "files")
    # Where most hand in loose files, a folder of more may be a tray, such as "late".
    trays = [x for x in plain if len(loose) >= len(plain) and not is_zip(x)]
    if any(_may_be_several(find_work([path], tasks)) for path in trays):
        raise Doubt(folder, "folders", "files")
    return shares + [*map(_whole_folder, plain)] + _loose_files(loose)


def _may_be_classes(folders: list[Path], tasks: Tasks) -> bool:
    """Whether all hold rivals, or half do and all keep their work in further folders."""
    rivals = [_has_rivals(path, tasks) for path in folders]
    nested = not any(_others(path, [], tasks)[1] for path in folders)
    return all(rivals) or (nested and 2 * sum(rivals) >= len(rivals))


def _has_rivals(folder: Path, tasks: Tasks) -> bool:
    """Whether a folder may itself be a class. A damaged file is too little to go on."""
    return compete([x for x in find_work([folder], tasks) if not is_damaged(x.files[0])])


def _doubt_one_learner(folder: Path, loose: list[Work]) -> None:
    """Files that share no task are one learner's, if their names can be nobody's."""
    blank = len(loose) > 1 and not all(work.tasks for work in loose)
    ours = any(work.is_an_exercise for work in loose)
    if any(map(_is_many, loose)) or (blank and not ours) or _may_be_several(loose):
        raise Doubt(folder, "one", "files")


def _may_be_several(works: list[Work]) -> bool:
    """Whether there are several answers, and one is named after no task or notebook."""
    answers = [work for work in works if work.tasks]
    return len(answers) > 1 and not all(
        work.is_an_exercise or work.name.lower() in work.tasks for work in answers
    )


def _is_many(work: Work) -> bool:
    """Whether copies are numbered as several learners' files of one name would be."""
    return sum(bool(NUMBERED.search(file.stem)) for file in work.files) > 1


def _is_course_folder(folder: Path, tasks: Tasks) -> bool:
    """Whether a folder is a learner's copy of the course, with little other work in it."""
    exercises, has_book = folder / "exercises", (folder / "book").is_dir()
    inside = find_work([exercises], tasks)
    has_ours = any(work.is_an_exercise for work in inside)
    if not (inside and has_book) and (not has_ours or _has_rivals(exercises, tasks)):
        return False
    others = find_work({*folder.iterdir()} - {exercises}, tasks)
    if sum(bool(work.tasks) for work in others) > (1 if has_book else 0):
        raise Doubt(folder, "one", "folders")
    return True


def _wrapped(folder: Path, tasks: Tasks, zipped: bool) -> list[Share]:
    """The learners within a lone folder, if it is a wrapping and not one learner's own."""
    if zipped:
        return _as_it_is(folder, tasks, zipped)
    _, loose = _others(folder, [], tasks)
    inside = [] if loose else _as_it_is(folder, tasks, zipped)
    return inside if sum(bool(find_work([x.path], tasks)) for x in inside) > 1 else []


def _is_download(folder: Path, tasks: Tasks, alone: bool) -> bool:
    """Whether a course system named what is in a folder, however it is wrapped."""
    named = uploads(_unwrap(folder, tasks), tasks, "weigh" if alone else "skip")
    return len({share.learner for share in named}) > (0 if alone else 1)


def _unwrap(folder: Path, tasks: Tasks) -> Path:
    """Go down through folders that hold one folder, and no other work."""
    folders, loose = _others(folder, [], tasks)
    if len(folders) != 1 or loose or uploads(folder, tasks, "take"):
        return folder
    return _unwrap(folders[0], tasks)


def _others(
    folder: Path, named: list[Share], tasks: Tasks
) -> tuple[list[Path], list[Work]]:
    """The folders and the loose work that no course system named."""
    entries = sorted({*folder.iterdir()} - {share.path for share in named})
    return [*filter(Path.is_dir, entries)], find_work(filter(Path.is_file, entries), tasks)


def _loose_files(loose: list[Work]) -> list[Share]:
    return [Share(work.name, file, file.name) for work in loose for file in work.files]


def _whole_folder(path: Path) -> Share:
    return Share(path.stem if is_zip(path) else path.name, path)
