"""``crfteach train``."""

import sys
from itertools import chain
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from crfcourse.cli import file_flags as files
from crfcourse.cli.terminal import notice
from crfteach import evaluation
from crfteach.data import Template, split_labels
from crfteach.data._document import Document
from crfteach.data._layout import Options
from crfteach.model import CRF
from crfteach.trainers.monitor import INTERRUPTED

_PATTERN_SETS = "words (default), chunking or rich-chunking."
_ASSOCIATIONS = "node, edge, both or continuity."


def train(
    file: files.File,
    model: Annotated[Path, Option(help="Where to write the model.")],
    features: Annotated[str | None, Option(help=_PATTERN_SETS)] = None,
    template: Annotated[Path | None, Option(help="A CRF++ template, for features.")] = None,
    only: Annotated[str | None, Option(help="Turn other chunk types to O.")] = None,
    trainer: Annotated[str, Option(help="lbfgs, sga or perceptron.")] = CRF.trainer,
    association: Annotated[str, Option(help=_ASSOCIATIONS)] = CRF.association,
    sigma: Annotated[float, Option(help="The prior's deviation.")] = CRF.sigma,
    l1: Annotated[float, Option(help="Penalise |weight|, for a sparse model.")] = CRF.l1,
    min_count: Annotated[int, Option(help="Drop rarer patterns.")] = CRF.min_count,
    max_iterations: Annotated[int | None, Option(help="At most this many.")] = None,
    tolerance: Annotated[float, Option(help="L-BFGS's least gain.")] = CRF.tolerance,
    learning_rate: Annotated[float | None, Option(help="For online trainers.")] = None,
    batch_size: Annotated[int, Option(help="Sentences a step.")] = CRF.batch_size,
    rescale: Annotated[bool, Option(help="Rescale weights for L-BFGS.")] = CRF.rescale,
    block_size: Annotated[int | None, Option(help="Tokens worked on at once.")] = None,
    n_jobs: Annotated[int | None, Option(help="Threads; -1 for all cores.")] = CRF.n_jobs,
    cluster: Annotated[str | None, Option(help="A Dask scheduler's address.")] = None,
    random_state: Annotated[int, Option(help="The seed.")] = CRF.random_state,
    warm_start: Annotated[bool, Option("--warm-start", help="Go on from --model.")] = False,
    encoding: files.Encoding = None,
    format: files.Format = None,
    header: files.Header = None,
    word_column: files.Column = None,
    label_column: files.LabelColumn = None,
    sentence_column: files.Column = None,
    comments: files.Comments = None,
) -> None:
    """Train a model on a file whose last column is the label."""
    options = Options(
        encoding, format, header, word_column, label_column, sentence_column, comments
    )
    if template and (features or association != CRF.association):
        raise ValueError("a --template takes the place of --features and --association")
    crf = CRF(
        features=Template.read(template) if template else features or "words",
        trainer=trainer,
        association=association,
        sigma=sigma,
        l1=l1,
        min_count=min_count,
        max_iterations=max_iterations,
        tolerance=tolerance,
        learning_rate=learning_rate,
        batch_size=batch_size,
        rescale=rescale,
        block_size=block_size,
        n_jobs=n_jobs,
        cluster=cluster,
        random_state=random_state,
        progress=sys.stderr.isatty(),
    )
    crf._check_settings()
    files.check_output("--model", model, file, template)
    start = CRF.load(model) if warm_start else None
    document = files.read_document(file, options)
    X, y = split_labels(document.sentences())
    _check_labels(document, [row[:1] for row in chain(*X)], [*chain(*y)])
    if only:
        if not any(label.partition("-")[2] == only for label in chain(*y)):
            raise ValueError(f"--only {only}: {document.name} has no chunk of that type")
        y = [evaluation.keep_only(only, labels) for labels in y]
    if len(X) == 1:
        notice("warning: this is only one sentence; a blank row, or a new id, ends each")
    if features in ("chunking", "rich-chunking") and len(X[0][0]) < 2:
        raise ValueError(
            f"--features {features} needs a column of part-of-speech tags after the words, "
            f"and {document.name} has none; use --features words"
        )
    files.warn_of_odd_labels(chain(*y))
    column = label_column if document.format == "conllu" else None
    flags = [flag for flag in files.layout_flags(options) if "-column " in flag]
    del document  # training can use its memory
    if crf.fit(X, y, start=start).stop_reason_ == INTERRUPTED:
        notice(f"{model} was not written.")
        raise Exit(130)
    crf.metadata_.update(columns=len(X[0][0]), only=only, conllu_column=column)
    if flags:
        crf.metadata_["column_flags"] = flags
    openers = [
        row[start][0].upper() for row in y[:200] for _, start, _ in evaluation.chunks(row)
    ]
    if 2 * openers.count("I") > len(openers):
        crf.metadata_["chunks_open_with_i"] = True
    crf.save(model)
    notice(
        f"Wrote {model}: {len(X):,} sentences, {len(crf.labels_)} labels, "
        f"{len(crf.patterns_):,} patterns, {len(crf.history_)} iterations ({crf.stop_reason_})."
    )


def _check_labels(
    document: Document, words: list[tuple[str, ...]], labels: list[str]
) -> None:
    """Refuse labels that look like something else, unless the user has named the column."""
    name = document.name
    if not words[0]:
        raise ValueError(f"{name} has one column, and needs words and labels")
    if set(labels) == {"_"}:
        raise ValueError(f"every label in {name} is _; give another --label-column")
    if all("/" in word[0][1:] and "/" in label[1:] for word, label in zip(words, labels)):
        raise ValueError(f"{name} looks like word/LABEL text; put a token on each line")
    kinds, vocabulary = len(set(labels)), len(set(words))
    spaced = sum(" " in label for label in labels) > len(labels) / 2
    many = kinds > vocabulary or (kinds >= 20 and 2 * kinds >= vocabulary)
    if (many or spaced) and kinds > 3 and document.roles().label is None:
        raise ValueError(
            f"the last column of {name} has {kinds:,} different values, such as "
            f"{labels[0]!r:.40}, for {vocabulary:,} different words. A line should hold one "
            "token; if it does, give --label-column to say where the labels are"
        )
