import pytest

from crfteach.data import zulu


def test_ambiguous_words_are_left_out():
    data = b"dato\tda to\r\nkimu\tki mu, k imu\n"
    assert zulu.parse_ukwabelana(data, "list") == [["da", "to"]]
    with pytest.raises(ValueError, match="line 1"):
        zulu.parse_ukwabelana(b"dato da to\n", "list")


@pytest.mark.parametrize(
    ("encoding", "labels"), [("01", "101000"), ("position", "112123"), ("bmes", "SBEBME")]
)
def test_labels_and_back(encoding, labels):
    assert zulu.encode(["a", "ki", "dom"], encoding) == [*labels]
    for word in zulu.synthetic_words(200):
        assert zulu.decode("".join(word), zulu.encode(word, encoding), encoding) == word


def test_the_reports_patterns_end_at_the_letter():
    patterns = zulu.report_patterns("dato")
    assert patterns[1] == ["kinds=CV", "prefix=da"]
    assert patterns[3] == ["kinds=CV", "window=ato", "window=dato", "suffix=o", "suffix=to"]
