"""Exporting a stored ship as a folder, as OVD files or as a workbook."""
