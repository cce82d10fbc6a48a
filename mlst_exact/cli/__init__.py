"""The mlst-exact command."""
