"""Searches that take turns on one block, and share its best tree and bound."""
