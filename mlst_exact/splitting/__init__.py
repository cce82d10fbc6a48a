"""One cover search as many tasks, on this machine or on a cluster, with a store to resume from."""
