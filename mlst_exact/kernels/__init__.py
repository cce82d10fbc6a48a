"""Compiled inner loops. They release the GIL and poll a Budget."""
