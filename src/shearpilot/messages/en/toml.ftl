### Plans, rigs and other files of settings.

toml_unreadable = { $file }: cannot be read ({ $reason }). Check the path.
toml_unwritable = { $file }: cannot be written ({ $reason }). Check the folder.
toml_too_large = { $file }: larger than the { $kilobytes } kB limit for settings. Check that it is the right file.
toml_not_text = { $file }: line { $line } is not readable text. Save the file as UTF-8.
toml_invalid = { $file }: not valid TOML: { $reason }. Write key = value, with text in straight "quotes", a point in decimals, and / in paths.
toml_too_deep = { $file }: is nested too deeply. Check that it is the right file.
toml_too_many_dots = { $file }: line { $line } is nested too deeply, or has too many numbers. Check that it is the right file, and split a long list over several lines.
