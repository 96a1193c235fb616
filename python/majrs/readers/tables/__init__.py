"""Spreadsheets: their cells, their headers, and a file for each way to lay out choices."""
