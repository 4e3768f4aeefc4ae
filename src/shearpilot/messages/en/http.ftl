### What is wrong with a request.

# The server's own words, such as "Not Found".
http_status = { $reason }
http_body_missing = not valid JSON: the body is empty. Send one JSON object, in UTF-8.
http_body_incomplete = The connection closed before the whole body had come.
http_body_too_large = The body is larger than the limit of { $kilobytes } kB.
http_file_too_large = The { $audience ->
        [page] file
       *[other] body
    } is larger than the limit of { $megabytes } MB.
http_already_done = This has been done already. Its answer was too large to keep.
http_too_many_streams = { $count } streams are open, which is the limit. Close one.
http_one_plan_needed = give exactly one of plan and saved_plan.
http_name_needed = give your name, since it goes on the certificate.
http_no_logo = The laboratory has no logo.
