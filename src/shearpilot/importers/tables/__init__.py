"""From the bytes of a text file or a workbook to columns of numbers with known units."""
