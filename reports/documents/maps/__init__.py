"""The map of a year's voyages. It is SVG, like the charts, so a page and a PDF show the same picture."""
