"""One module a format, each with its evidence, reader and example in FORMAT."""
