"""Tables: their cells, headers and columns, in text files, workbooks and Python objects."""
