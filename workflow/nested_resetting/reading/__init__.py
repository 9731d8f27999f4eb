"""What users give us: text, spreadsheets and graphs, in the forms in which they are published."""
