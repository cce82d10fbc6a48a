"""Reductions, and the way back from a reduced tree to the whole one."""
