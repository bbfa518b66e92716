"""Each command's result as text, tables and folders."""
