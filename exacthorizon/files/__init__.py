"""Problem files, spreadsheets and shipped examples."""
