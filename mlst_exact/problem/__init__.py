"""The problem: graphs, weights, instances, results and errors."""
