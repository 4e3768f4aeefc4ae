### Making a PDF, and a laboratory's own template.

typeset_no_font = { $place }: no font on this PC has the letter { $letter } ({ $number }), in { QUOTE($text) }. Install a font that has it for all users, such as one of the Noto family, or change the text.
typeset_failed = The PDF could not be made: { $reason }.
typeset_template_failed = The certificate's template fails{ $line ->
        [none] {""}
       *[other] {" "}in line { $line }
    }: { $reason }. Correct it, or go back to the standard template.
typeset_template_too_slow = The certificate's template needs more than { $limit_s }, or too much memory. Simplify it, or go back to the standard template.
typeset_template_too_long = The certificate's template makes over { $limit } pages. Simplify it, or go back to the standard template.
typeset_template_not_text = The template is not text in UTF-8. Start from the standard template, and save it as UTF-8.
typeset_template_imports = Line { $line } of the template has the word { QUOTE($word) }, which can load other files and packages. Take it out. A sentence that needs it can go in the footer or the remarks.
typeset_no_mark = The laboratory has no accreditation mark.
