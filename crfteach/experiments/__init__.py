"""The sources' experiments, one module each. ``crfteach reproduce`` runs them."""

from crfteach.experiments import (
    chunking,
    guide,
    label_bias,
    mixed_order,
    optimisers,
    pos,
    zulu,
)

EXPERIMENTS = {
    "guide": guide.run,
    "chunking": chunking.run,
    "label-bias": label_bias.run,
    "mixed-order": mixed_order.run,
    "pos": pos.run,
    "optimisers": optimisers.run,
    "zulu": zulu.run,
}
