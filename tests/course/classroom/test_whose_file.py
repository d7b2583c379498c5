"""Who the learners of a download are. No notebook is run here."""

import io
import json
import zipfile

import pytest

from crfcourse.classroom import unzipping
from crfcourse.classroom.submissions import sort_by_learner
from crfcourse.classroom.unzipping import Download


def contents(name):
    """A file answers forward, unless its name says otherwise."""
    if "damaged" in name or not name.endswith((".ipynb", ".py")):
        return "{"
    task = "viterbi" if "viterbi" in name else "forward"
    code = "" if "notes" in name else f"def {task}(): {name[name.find('other') :]!r}"
    cells = [{"cell_type": "code", "source": code}]
    return code if name.endswith(".py") else json.dumps({"cells": cells})


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


@pytest.fixture
def learners(tmp_path):
    """Return how many files each learner has. A name without an ending is a notebook's."""

    def read(names, as_zip=False, reading=None):
        names = [name if "." in name else f"{name}.ipynb" for name in names.split("|")]
        source = tmp_path / ("all.zip" if as_zip else "all")
        if as_zip:
            source.write_bytes(zipped({name: contents(name) for name in names}))
        for name in [] if as_zip else names:
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            (source / name).write_text(contents(name), encoding="utf-8")
        download = Download(source, tmp_path / "copy")
        found, _ = sort_by_learner(download, ["forward", "viterbi"], reading)
        return {
            own.learner.removesuffix(".zip"): len([*own.folder.rglob("*.*")])
            for own in found
        }

    return read


TIME = "2026-03-02-10-15-00"
AT, SPANISH = f"attempt_{TIME}", f"intento_{TIME}"
COURSE = "book/04_forward|exercises/04_forward|exercises/07_viterbi"
PLAIN = {
    "cs_101_1_a|cs_101_1_b|stat_202_1_c": {
        "cs_101_1_a": 1,
        "cs_101_1_b": 1,
        "stat_202_1_c": 1,
    },
    "ash_411_1_a|ash_411_2_viterbi|birch_412_3_a|birch_412_3_a (1)": {
        "ash_411": 2,
        "birch_412": 2,
    },
    "ash_411_1_a|birch_412_3_a.zip/a.ipynb|birch_412_3_a/a": {"ash_411": 1, "birch_412": 3},
    "hw_4_11_a|hw_LATE_4_12_b": {"hw_4_11_a": 1, "hw_LATE_4_12_b": 1},
    f"T_ash_{SPANISH}.txt|T_ash_{SPANISH}_a|T_ash_{SPANISH}_viterbi|T_b_{SPANISH}_a": {
        "ash": 3,
        "b": 1,
    },
    f"T_ash_{TIME}.txt|T_ash_{TIME}_a|T_b_{TIME}.txt|T_b_{TIME}_a": {
        f"T_ash_{TIME}_a": 1,
        f"T_b_{TIME}_a": 1,
    },
    "a/old/x|a/new/x|b/new/x|c/new/x": {"a": 2, "b": 1, "c": 1},
    "ash_2026_456_a|birch_2027_458_a": {"ash_2026": 1, "birch_2027": 1},
    f"Lab_4_20260011_{AT}_work|Lab_4_20260012_{AT}_work": {"20260011": 1, "20260012": 1},
    f"L 4_a_b_{AT}_x|L 4_a_b_{AT}_y|L 4_a_b_{AT}.txt|L 4_c_{AT}_x|L 4_c_{AT}_y|L 4_c_{AT}.txt": {
        "a_b": 3,
        "c": 3,
    },
    f"L_ash_{AT}_x|L_ash_attempt_2026-03-03-08-00-00_x|L_ashe_{AT}.txt": {
        "ash": 2,
        "ashe": 1,
    },
    "hw_4_20260011_a|hw_4_20260012_b": {"hw_4_20260011_a": 1, "hw_4_20260012_b": 1},
    "cs_401_2011_a|cs_401_2012_viterbi|x": {
        "cs_401_2011_a": 1,
        "cs_401_2012_viterbi": 1,
        "x": 1,
    },
    "hw_4_11_a|hw_4_12_a|hw_5_13_a": {"hw_4_11_a": 1, "hw_4_12_a": 1, "hw_5_13_a": 1},
    "hw_4_11_a|hw_4_12_notes|x": {"hw_4_11_a": 1, "hw_4_12_notes": 1, "x": 1},
    "lab_2026_03_02_a|lab_2026_03_02_b": {"lab_2026_03_02_a": 1, "lab_2026_03_02_b": 1},
    "2pac_123_456_a|2pac_123_457_b|रवि_124_458_a|रवि_124_459_b": {
        "2pac_123": 2,
        "रवि_124": 2,
    },
    "ash_123_456_a|ash_123_457_other|birch_124_458_a|by mail": {
        "ash_123": 2,
        "birch_124": 1,
        "by mail": 1,
    },
    "ash_123_456_a|birch_124_458_a|exercises/04_forward": {
        "ash_123": 1,
        "birch_124": 1,
        "exercises": 1,
    },
    "down/load/ash_5_6_a|down/load/ash_5_7_notes.py": {"ash_5": 2},
    "ash/forward_4_1_a|ash/viterbi_7_2_b|birch/a": {"ash": 2, "birch": 1},
    "a|b|c|04_forward": {"a": 1, "b": 1, "c": 1, "04_forward": 1},
    "a/x|b/x|exercises/x": {"a": 1, "b": 1, "exercises": 1},
    "a|damaged": {"a": 1, "damaged": 1},
    "a|a (1)|b|b.py|notes": {"a": 2, "b": 2, "notes": 1},
    "hw-1|hw-2": {"hw-1": 1, "hw-2": 1},
    "a/draft|a/final|b/x": {"a": 2, "b": 1},
    "wrap/a/x|wrap/b/x": {"a": 1, "b": 1},
    "wrap/a/mycrf.py|wrap/b/mycrf.py": {"a": 1, "b": 1},
    "ash/forward|ash/viterbi|ash/data/a.csv": {"ash": 3},
    "04_forward|04_forward-Copy1|Copy of 04_forward|04_forward (1)": {"all": 4},
    "04_forward|07_viterbi|notes": {"all": 3},
    "forward|viterbi|notes.py": {"all": 3},
    f"{COURSE}|exercises/x|backups/1/exercises/04_forward|scratch|mycrf.py": {"all": 7},
}
# Each with the number of learners under the two readings that are offered.
DOUBTFUL = {
    "monday/a/x|monday/b/x|friday/c/x": {"folders": 2, "files": 3},
    "mon_2026_101_a|mon_2026_102_b|tue_2025_103_a": {"folders": 2, "files": 3},
    "a/x|b/x|exercises/04_forward": {"one": 1, "folders": 3},
    f"a/x|b/x|{COURSE}": {"one": 1, "folders": 4},
    "04_forward|07_viterbi|a": {"one": 1, "files": 3},
    "04_forward|04_forward (1)|04_forward (2)": {"one": 1, "files": 3},
    "ash|birch viterbi": {"one": 1, "files": 2},
    "04_forward|birch viterbi.py": {"one": 1, "files": 2},
    "a|b|late/c|late/d viterbi": {"folders": 3, "files": 4},
    "a|b|late/c|late/d": {"folders": 3, "files": 4},
    "cs_229_11_a|cs_229_12_other|stat_315_13_hw": {"folders": 2, "files": 3},
    "logic_229_11_a|logic_229_12_other|logic_229_13_others|stat_315_14_d": {
        "folders": 2,
        "files": 4,
    },
    "logic_229_1_a|logic_229_2_other|st_315_3_c|st_315_4_other": {"folders": 2, "files": 4},
    "a|notes": {"one": 1, "files": 2},
    "a|04_forward|Copy of 04_forward": {"folders": 2, "files": 3},
    "monday/a|monday/b|friday/c|friday/d": {"folders": 2, "files": 4},
    "hw_4_11_a|hw_4_12_b|lab_5_13_c": {"folders": 2, "files": 3},
}


@pytest.mark.parametrize("as_zip", [False, True])
@pytest.mark.parametrize("names", PLAIN)
def test_a_plain_download_needs_no_flag(learners, names, as_zip):
    assert learners(names, as_zip) == PLAIN[names]


@pytest.mark.parametrize("as_zip", [False, True])
@pytest.mark.parametrize("names", DOUBTFUL)
def test_a_doubtful_download_is_refused_with_both_readings(learners, names, as_zip):
    with pytest.raises(ValueError, match="not clear whose work") as refusal:
        learners(names, as_zip)
    for reading, count in DOUBTFUL[names].items():
        said = "one learner" if reading == "one" else f"{count} learner(s)"
        assert f"--learners {reading} reads it as {said}" in str(refusal.value)


@pytest.mark.parametrize(
    ("names", "reading"), [(names, each) for names in DOUBTFUL for each in DOUBTFUL[names]]
)
def test_the_flag_settles_it(learners, names, reading):
    assert len(learners(names, reading=reading)) == DOUBTFUL[names][reading]


@pytest.mark.parametrize("wrap", ["class", "exercises"])
def test_a_lone_folder_of_rival_files_is_a_wrapping_in_a_zip(learners, wrap):
    assert learners(f"{wrap}/a|{wrap}/04_forward", True) == {"a": 1, "04_forward": 1}


def test_a_lone_folder_of_rival_files_may_be_one_learner(learners):
    with pytest.raises(ValueError, match="--learners folders .*: wrap; --learners files"):
        learners("wrap/a|wrap/b")


def test_bulk_is_left_out_or_stops_all_and_never_costs_the_last(tmp_path, monkeypatch):
    def unpack(folder):
        own = zipped({"a.py": "", **{f"{folder}/{k}": "" for k in range(8)}})
        (tmp_path / "all.zip").write_bytes(zipped({f"{k}.zip": own for k in range(3)}))
        return Download(tmp_path / "all.zip", tmp_path / folder).root

    monkeypatch.setattr(unzipping, "MOST_FILES", 25)
    assert len([*unpack(".venv").glob("*/a.py")]) == 3
    with pytest.raises(ValueError, match="all.zip is refused.*25 files"):
        unpack("data")


def test_three_drafts_cast_no_doubt_on_a_whole_class(learners):
    names = [f"{name}_{400 + k}_{k + 1}_a" for k, name in enumerate("uvwxyz")]
    found = learners("|".join([*names, "u_400_11_other", "u_400_12_others"]))
    assert [*found.values()] == [3, 1, 1, 1, 1, 1]


def test_zips_that_were_unpacked_in_place_raise_no_doubt(learners):
    uploads = [x + end for x in ("ash_411_1_a", "birch_412_2_a") for end in ("", ".zip")]
    names = [f"{upload}/{file}.py" for upload in uploads for file in ("x", "viterbi")]
    assert [*learners("|".join([*names, "ash_411_3_r.txt"]))] == ["ash_411", "birch_412"]


def test_a_notebook_without_an_ending_keeps_its_whole_name(tmp_path):
    (tmp_path / "all").mkdir()
    for name in ("ann.lee", "ann.ash.json"):
        (tmp_path / "all" / name).write_text(contents("a.ipynb"))
    copy = Download(tmp_path / "all", tmp_path / "copy").root
    assert {file.name for file in copy.iterdir()} == {"ann.lee.ipynb", "ann.ash.ipynb"}
