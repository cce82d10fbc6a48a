"""Rows of fields, from text, a sheet or a DataFrame, and what they hold."""
