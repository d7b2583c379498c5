"""Plausible slips for every task: (text of the solution, its replacement, the feedback)."""

WRONG = {
    "illegal_steps": [
        ('before[t] == "O"', 'labels[t - 1] == "O"', "wraps round"),
        ('before[t] == "O"', 'before[t] != "B"', "may follow another I"),
    ],
    "find_chunks": [
        ('label == "I" and chunks', 'label != "O" and chunks', "A B always starts"),
        ('elif label != "O"', 'elif label == "B"', "starts a chunk too"),
    ],
    "chunk_f1": [
        ("100 * 2", "2", "asks for percent"),
        (" if total else 0.0", "", "ZeroDivisionError"),
    ],
    "path_score": [
        ("path[t - 1], path[t]]", "path[t], path[t - 1]]", "Rows are the earlier label"),
        ("score = node[0, path[0]]", "score = 0", "first position's node score is lost"),
        ("edge[t - 1,", "edge[t - 2,", "off by one"),
    ],
    "brute_log_partition": [
        ("np.log(sum(", "np.log(max(", "maximum where a sum"),
        ("return np.log(", "return (", "asks for their logs"),
    ],
    "label_given_rest": [
        ("node[t].copy()", "node[t]", "changed its input node"),
        ("if t < len(node) - 1", "if False", "edge to the next label is missing"),
    ],
    "window_patterns": [
        ('["<start>",', "[words[-1].lower(),", "wraps round"),
        ("word.lower()", "word", "should be"),
    ],
    "frequent_patterns": [
        (">=", ">", "exactly min_count"),
        ("sorted(", "list(", "not sorted"),
    ],
    "node_scores": [
        ("return np.array(", "return np.exp(", "Those are potentials"),
        ("weights[active]", "weights[active[-1:]]", "last pattern"),
    ],
    "edge_scores": [("[1:]", "[:-1]", "earlier token"), ("[1:]", "", "only T - 1 edges")],
    "forward": [
        ("edge[t - 1, :, j]", "edge[t - 1, j, :]", "Rows are the earlier label"),
        (" + node[t - 1]", "", "node scores are lost"),
        (" + node[t - 1]", " + 2 * node[t - 1]", "counted twice"),
        ("node[t - 1]", "node[t, j]", "as Eq. 10 is printed"),
        ("return log_alpha", "return log_alpha + node", "textbook α"),
        ("edge[t - 1,", "edge[t,", "off by one"),
        ("np.logaddexp.reduce", "max", "maximum where a sum"),
        ("return log_alpha", "return np.exp(log_alpha)", "asks for their logs"),
        ("np.logaddexp.reduce(ways_in)", "np.log(np.exp(ways_in).sum())", "overflow"),
        (
            "np.logaddexp.reduce(ways_in)",
            "max(ways_in) + np.log(np.exp(ways_in - max(ways_in)).sum())",
            "until a score is -inf",
        ),
        ("reduce(ways_in)", "reduce(ways_in, initial=0)", "empty sum"),
        ("np.zeros(node.shape)", "np.ones(node.shape)", "log 1 is 0"),
        ("return log_alpha", "return log_alpha.T", "should have shape (1, 2)"),
        ("return log_alpha", "return log_alpha[-1]", "should have shape (1, 2)"),
        ("return log_alpha", "print(log_alpha)", "returned None"),
    ],
    "log_partition": [
        (" + node[-1]", "", "last position's node score is lost"),
        ("np.logaddexp.reduce(forward", "np.sum(forward", "You add the logs"),
    ],
    "scaled_forward": [
        ("- log_factors", "+ log_factors", "log_z should be"),
        ("np.log(1 / phi.shape[1])", "0", "short by log S"),
        ("@ psi[t - 1]", "@ psi[t - 1].T", "Rows are the earlier label"),
    ],
    "count_distribution": [
        (" / totals.sum()", "", "no normalisation"),
        ("np.exp(edge[t - 1])", "np.exp(edge[t - 1].T)", "Rows are the earlier label"),
    ],
    "backward": [
        ("edge[t, i, :]", "edge[t, :, i]", "Rows are the earlier label"),
        ("edge[t, i, :]", "edge[t - 1, i, :]", "off by one"),
        ("- 2, -1, -1", "- 2, 0, -1", "too soon"),
        ("return log_beta", "return log_beta + node", "includes node[t]"),
    ],
    "prefix_probability": [
        (" - log_partition(node, edge)", "", "no normalisation"),
        ("return np.exp(so_far", "return (so_far", "asks for probabilities"),
    ],
    "next_label_probabilities": [
        ("ahead[:, None, :]", "ahead[:, :, None]", "should be"),
        ("node[1:] + log_beta[1:]", "node[1:]", "should be"),
    ],
    "node_marginals": [
        (" + node + ", " + ", "own node score is lost"),
        (" - log_partition(node, edge)", "", "no normalisation"),
    ],
    "edge_marginals": [
        ("forward(node, edge) + node", "forward(node, edge)", "node score at t is lost"),
        ("node + backward(node, edge)", "backward(node, edge)", "at t + 1 is lost"),
    ],
    "chunk_probability": [
        ("if end < len(node)", "if False", "longer chunks"),
        ("node.copy()", "node", "changed its input"),
    ],
    "entropy": [
        (
            "log_partition(node, edge) - expected_score",
            "expected_score - log_partition(node, edge)",
            "sign is wrong",
        ),
        ("expected_score +=", "_ =", "edges is missing"),
    ],
    "viterbi": [
        ("path[::-1]", "path", "reversed"),
        ("(best + node[-1])", "best", "last position's node score is lost"),
        (
            "return path[::-1]",
            "path = [node[0].argmax()]\n    for step, scores in zip(edge, node[1:]):\n"
            "        path.append((step[path[-1]] + scores).argmax())\n    return path",
            "greedy",
        ),
    ],
    "constrained_viterbi": [
        ("-np.inf)", "0)", "neutral"),
        ("-np.inf)", "-1e9)", "should be"),
        ("-np.inf)", "node)", "ignored"),
    ],
    "max_marginals": [
        ("before + node + after", "before + after", "own node score is lost"),
        ("before + node + after", "before + node", "onwards missing"),
    ],
    "corpus_loss": [
        ("return loss", "return -loss", "sign is wrong"),
        ("/ (2 * sigma**2)", "* 0", "prior is missing"),
        ("(2 * sigma**2)", "(2 * sigma**2) * len(sentences)", "once per corpus"),
    ],
    "finite_differences": [
        ("(2 * h)", "h", "twice too large"),
        ("1e-5", "0.1", "should be"),
    ],
    "loss_gradient": [
        ("return on_nodes, on_edges", "return -on_nodes, -on_edges", "sign is wrong"),
        ("/ sigma**2", "* 0", "prior is missing"),
    ],
    "sga_step": [
        (" * sentence_count)", ")", "whole prior"),
        ("(gradient", "(-gradient", "sign"),
    ],
    "perceptron_update": [
        ("(gold, 1), (guess, -1)", "(gold, -1), (guess, 1)", "sign is wrong"),
        ("node_weights.copy()", "node_weights", "changed its input node_weights"),
    ],
    "averaged_weights": [
        ("(steps - step)", "(steps - step - 1)", "before each step"),
        ("(steps - step)", "sum(1 for _ in range(step, steps))", "too much work"),
    ],
    "error_kinds": [
        ("start < stop and begin < end", "start <= stop and begin <= end", "only touch"),
        (
            "return exact, boundary, missed",
            "return exact, missed, boundary",
            "boundary should be",
        ),
    ],
    "lead_over": [
        (
            "parts[:, path[t]] - parts[:, rival]",
            "parts[:, rival] - parts[:, path[t]]",
            "sign",
        ),
        ("if t > 0", "if True", "parts[0] should be 0"),
    ],
    "train_chunker": [
        ("weights = own.perceptron_update", "own.perceptron_update", "does not learn"),
        (" if x in number", "", "training never saw"),
        ("np.tile(transitions,", "np.tile(0 * transitions,", "transitions"),
    ],
    "viterbi_property": [
        ("assert np.isclose", "np.isclose", "4 of 4 planted bugs got through"),
        (
            "np.isclose(scores[tuple(viterbi(node, edge))], max(scores.values()))",
            "tuple(viterbi(node, edge)) == max(scores, key=scores.get)",
            "rejects right code",
        ),
    ],
    "awkward_lattices": [
        ("single, ", "", "at least one edge"),
        ("1000.0", "100.0", "takes exp"),
    ],
    "marginal_laws": [
        ("node + 1000", "node + 1", "overflow"),
        (
            "np.allclose(marginals.sum(axis=1), 1)",
            "(marginals.sum(axis=1) == 1).all()",
            "rejects",
        ),
    ],
    "packing_order": [("start + t", "t", "should be"), ("t < length", "True", "shape")],
    "batch_log_partition": [
        ("np.logaddexp.reduce(left, axis=1)", "np.log(np.exp(left).sum(1))", "overflow"),
        ("(t < lengths)[:, None]", "True", "padding is counted"),
        ("(t < lengths)", "np.array([t < n for n in lengths])", "too much work"),
    ],
    "combine_partitions": [
        ("return loss, gradient", "return -loss, -gradient", "sign is wrong"),
        ("weights / sigma**2", "0 * weights", "gradient[0] should be"),
    ],
    "smoothed_transitions": [
        ("axis=1", "axis=0", "columns sum"),
        ("float(extra)", "1.0", "should be"),
    ],
    "hmm_lattice": [
        ("node[0] +=", "_ =", "initial probabilities"),
        ("np.log(transition)", "transition", "edge"),
    ],
    "memm_log_probability": [
        (
            "edge[t - 1, path[t - 1]]",
            "edge[t - 1, :, path[t - 1]]",
            "Rows are the earlier label",
        ),
        ("return total", "return np.exp(total)", "asks for their logs"),
    ],
    "algorithm_s_step": [
        (" / total", "", "division"),
        ("observed / expected", "expected / observed", "sign"),
    ],
    "algorithm_t_step": [
        ("delta += step", "return (observed - terms.sum()) / (terms @ totals)", "one step"),
        ("return delta", "return -delta", "should be"),
    ],
    "next_direction": [
        ("max(0, share)", "share", "negative share"),
        ("return -gradient", "return gradient", "Downhill"),
    ],
    "position_labels": [
        ("1, len(segment) + 1", "len(segment)", "from 1"),
        (" + 1)", ")", "should be"),
    ],
    "cut_word": [
        ("labels[:-1]", "labels", "empty segment"),
        ("t + 1 for", "t for", "should be"),
    ],
    "expected_segments": [
        ("1 + node", "node", "one more segment"),
        ("[:-1, 1]", "[:, 1]", "last letter"),
    ],
    "span_labels": [
        ("start < end", "start <= end", "is outside"),
        ('"B-" if', '"I-" if', "needs a B"),
    ],
    "iob2_edges": [
        ("edge[i, j] =", "edge[j, i] =", "transposed"),
        ("earlier[2:] != later[2:]", 'earlier == "O"', "another type"),
    ],
    "score_gradient": [
        ("return on_node, on_edge", "return -on_node, -on_edge", "sign"),
        ("-= 1", "-= 0", "observed counts"),
    ],
}
