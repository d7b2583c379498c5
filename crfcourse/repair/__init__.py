"""The search for one small edit that mends a function. It knows nothing of tasks.

Begin with rules.toml, the table of slips, and search.py, which tries them.
"""
