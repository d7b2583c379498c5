"""Look-up, and downloads from a server on the loopback address."""

import hashlib
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from threading import Thread
from types import SimpleNamespace

import pytest

from crfcourse.cli import downloading
from crfteach.data import corpora
from crfteach.data.datasets import load_chunking, load_entities
from crfteach.data.synthetic import chunked_sentences, entity_sentences

TEXT = b"Dogs NNS B-NP\n"


@pytest.fixture(autouse=True)
def bare_machine(tmp_path, monkeypatch):
    monkeypatch.setattr(corpora, "_cache", lambda: tmp_path / "cache")
    monkeypatch.setenv("CRFTEACH_DATA", str(tmp_path / "chosen"))
    monkeypatch.setenv("NLTK_DATA", str(tmp_path / "nltk"))
    for variable in ("HOME", "USERPROFILE", "APPDATA"):
        monkeypatch.setenv(variable, str(tmp_path))


def put(folder):
    folder.mkdir(parents=True)
    for name in ("train.txt", "test.txt"):
        (folder / name).write_bytes(TEXT)
    return folder


class Handler(SimpleHTTPRequestHandler):
    refusals = []  # the statuses of the next answers

    def do_GET(self):
        if not self.refusals:
            return super().do_GET()
        self.send_response(self.refusals.pop(0))
        self.send_header("Retry-After", "3")
        self.end_headers()


@pytest.fixture
def served(tmp_path, monkeypatch):
    folder = put(tmp_path / "served")
    server = HTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder))
    Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    checksums = dict.fromkeys(["train.txt", "test.txt"], hashlib.sha256(TEXT).hexdigest())
    source = {"address": f"http://127.0.0.1:{server.server_port}/", "files": checksums}
    monkeypatch.setitem(corpora._SOURCES, "conll2000", source)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("CRFTEACH_OFFLINE")
    yield folder
    server.shutdown()
    server.server_close()


def test_the_order_of_look_up(tmp_path):
    assert corpora.find("conll2000") is None
    for place in ("nltk/corpora", "cache", "chosen"):
        folder = put(tmp_path / place / "conll2000")
        assert corpora.find("conll2000") == folder


def test_nltk_keeps_its_corpora_zipped(tmp_path):
    (tmp_path / "nltk/corpora").mkdir(parents=True)
    with zipfile.ZipFile(tmp_path / "nltk/corpora/conll2000.zip", "w") as archive:
        for name in ("train.txt", "test.txt"):
            archive.writestr(f"conll2000/{name}", TEXT)
    assert load_chunking().X_test == [[("Dogs", "NNS")]]


def test_a_download_lands_in_the_cache(served):
    corpora.download("conll2000")
    assert corpora.read_file("conll2000", "test.txt") == TEXT


@pytest.mark.parametrize("cause", ["checksum", "could not be fetched", "OFFLINE"])
def test_a_failed_download_leaves_no_corpus(served, monkeypatch, cause):
    if cause == "checksum":
        (served / "test.txt").write_bytes(b"altered")
    elif cause == "OFFLINE":
        monkeypatch.setenv("CRFTEACH_OFFLINE", "1")
    else:
        (served / "test.txt").unlink()
    with pytest.raises(OSError, match=cause):
        corpora.download("conll2000")
    assert corpora.find("conll2000") is None


def test_a_busy_server_is_asked_again_after_a_growing_wait(served, monkeypatch):
    waits = []
    monkeypatch.setattr(downloading, "time", SimpleNamespace(sleep=waits.append))
    monkeypatch.setattr(Handler, "refusals", [503] * 4 + [429, 503])
    with pytest.raises(OSError, match="answered 503.*by hand.*train.txt.*cache"):
        corpora.download("conll2000")
    assert waits == [3, 3, 4]
    corpora.download("conll2000")
    assert corpora.find("conll2000")


def test_a_socks_proxy_is_named(served, monkeypatch):
    monkeypatch.delenv("NO_PROXY", raising=False)
    monkeypatch.delenv("no_proxy")
    # Our own server stands for the proxy, in case PySocks is installed.
    proxy = corpora._SOURCES["conll2000"]["address"].replace(
        "http://", "socks5://me:secret@"
    )
    monkeypatch.setenv("http_proxy", proxy)
    with pytest.raises(OSError, match="proxy.*by hand") as raised:
        corpora.download("conll2000")
    assert "secret" not in str(raised.value)


def test_the_stand_in_comes_with_a_notice(capsys):
    assert load_chunking().synthetic
    assert "SYNTHETIC" in capsys.readouterr().out
    with pytest.raises(FileNotFoundError, match="crfteach data"):
        load_chunking(stand_in=False)


def test_the_stand_in_is_seeded_and_has_ambiguous_and_rare_words():
    sentences = chunked_sentences(300)
    assert sentences == chunked_sentences(300) != chunked_sentences(300, seed=1)
    rows = [row for sentence in sentences for row in sentence]
    assert {"B-VP", "I-NP"} <= {label for word, _, label in rows if word == "plan"}
    assert any(tag == "VB" and label == "I-NP" for _, tag, label in rows)
    words = [word for word, _, _ in rows]
    assert sum(words.count(word) == 1 for word in set(words)) > 200


def test_entities_are_read_without_the_annotators_column(tmp_path):
    folder = tmp_path / "chosen/uner-ewt"
    folder.mkdir(parents=True)
    for part in ("dev", "test"):
        (folder / f"en_ewt-ud-{part}.iob2").write_bytes(
            b"# text = # Oslo\n1\t#\tO\t-\t-\n2\tOslo\tB-LOC\t-\tsomeone\n\n"
        )
    data = load_entities()
    assert (data.X_train, data.y_test) == ([[("#",), ("Oslo",)]], [["O", "B-LOC"]])


def test_the_entity_stand_in_is_seeded_and_has_every_label():
    sentences = entity_sentences(100)
    assert sentences == entity_sentences(100) != entity_sentences(100, seed=1)
    labels = {label for rows in sentences for _, label in rows}
    assert labels == {"O", "B-PER", "I-PER", "B-ORG", "I-ORG", "B-LOC", "I-LOC"}
