"""The plant workbook: a sheet for each part of a shop, read and written with nothing lost."""
