"""Charts as SVG. They are made on the server, so a page and a PDF show the same picture."""
