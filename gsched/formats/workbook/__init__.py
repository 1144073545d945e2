"""The plant workbook: a sheet for each table of a plant, read and written with nothing lost."""
