"""A plan or an audit as something to hand in: tables, GIS files and a page."""
