"""Reads graphs: from files in `readers`, and from Python objects."""
