"""Formulations that know no solver, and the back ends that consume them."""
