### Spreadsheet files.

workbook_found = An Excel workbook.
workbook_file_too_large = { $file }: larger than the limit of { $megabytes } MB for a workbook. Save the readings as CSV.
workbook_too_large = { $file }: its cells take more than the limit of { $megabytes } MB for a workbook of its size. Copy the readings alone to a new workbook, or save them as CSV.
workbook_too_slow = { $file }: could not be read within the limit of { $seconds } s. Copy the readings alone to a new workbook, or save them as CSV.
workbook_damaged = { $file }: the workbook is damaged or has a password, or is another kind of zip file. Open it, and save it again as xlsx or CSV.
workbook_reader_failed = { $file }: the workbook reader could not run ({ $reason }). Save the readings as CSV, or install shearpilot again.
workbook_too_many_sheets = { $file }: more than the limit of { NUMBER($maximum, grouping: "yes") } sheets. Split the workbook.
workbook_hidden_sheet = Left out the hidden sheet { QUOTE($sheet) }.
    .terminal = --sheet reads it.
    .page = Choose that sheet to read it.
workbook_no_such_sheet = { $file }: no sheet { QUOTE($sheet) }.
    .terminal = Give --sheet one of { $known }.
    .page = Choose one of { $known }.
workbook_no_visible_sheet = { $file }: the workbook has no visible sheet.
    .terminal = Name one with --sheet.
    .page = Choose a sheet.
workbook_sheet_without_curve = Found no curve on the sheet { QUOTE($sheet) }.
