"""Equipment lists and failure records in CSV, TSV or XLSX."""
