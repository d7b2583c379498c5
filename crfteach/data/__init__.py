"""Where sentences come from: files, corpora and their synthetic stand-ins."""

from crfteach.data.files import read_sentences, split_labels, write_sentences
from crfteach.data.template import Template

__all__ = ["Template", "read_sentences", "split_labels", "write_sentences"]
