"""The course around the algorithms: tasks, their grader, hints and solutions."""

from crfteach.course._answers import my_answers
from crfteach.course._grader import check
from crfteach.course._solutions import hint, solution

__all__ = ["check", "hint", "my_answers", "solution"]
