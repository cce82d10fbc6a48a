"""Generators and batches."""
