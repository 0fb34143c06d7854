"""The annual emissions report as a workbook and as a PDF."""
