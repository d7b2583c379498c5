"""The two models that CRFs were invented to improve on, built on the same lattice."""

from crfteach.rivals._hmm import HMM
from crfteach.rivals._memm import MEMM

__all__ = ["HMM", "MEMM"]
