"""From the bytes of text files, workbooks and ZIP files to sheets of cells. Nothing here knows what a column means."""
