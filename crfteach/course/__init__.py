"""The course around the algorithms: tasks, their grader, and the learner's folder."""
