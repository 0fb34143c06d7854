"""Excel workbooks, PDFs, charts and maps. Nothing here needs a database."""
