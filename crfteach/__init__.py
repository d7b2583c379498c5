"""Conditional random fields, written to be read.

The modules follow Tran and Phung, *A Practitioner Guide to Conditional Random Fields
for Sequential Labelling* (2008), which the docstrings call "the guide".
"""

from crfteach.course import check, hint, my_answers, solution
from crfteach.model import CRF

__all__ = ["CRF", "check", "hint", "my_answers", "solution"]
