"""Generators, batches and plots."""
