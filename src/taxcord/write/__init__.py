"""Writers: from results to text and files."""
