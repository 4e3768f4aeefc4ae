### Turning a file's bytes into text.

encoding_unknown = { $audience ->
        [terminal] --encoding
       *[other] The encoding
    } { QUOTE($name) } is not known. Give one such as utf-8 or cp1252.
encoding_failed = { $file }: not text in { $encoding }.
    .terminal = Give another --encoding.
    .page = Choose another encoding.
encoding_not_text = { $file }: not a text file or a workbook. Save the readings as CSV or xlsx.
    .terminal = If it is text, give --encoding.
    .page = If it is text, give the encoding.
# Ends a message that wrongly decoded letters may have caused. It is empty if the encoding was not guessed.
encoding_hint = { $encoding ->
        [none] {""}
       *[other] {" "}The file was read as { $encoding }.{ $audience ->
                [terminal] {" "}If its letters look wrong, give --encoding.
                [client] {""}
               *[other] {" "}If its letters look wrong, choose another encoding.
            }
    }
encoding_unread_column = Left out { $column }, whose heading is not understood.{ $hint }
encoding_unread_letters = { $file }: was read as { $encoding }, which is a guess.
    .terminal = If the letters of a name look wrong, give --encoding.
    .page = If the letters of a name look wrong, save the file as UTF-8.
