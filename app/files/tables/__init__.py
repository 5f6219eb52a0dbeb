"""CSV, TSV and XLSX files as rows of text, whatever they are about."""
