"""Where sentences come from: files, corpora and their synthetic stand-ins."""

from crfteach.data.columns import read_sentences, split_labels

__all__ = ["read_sentences", "split_labels"]
