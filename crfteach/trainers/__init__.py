"""Ways to find the weights (guide §4.1). Each reports to a ``Monitor``."""
