### Text that is not ours, and ways of joining messages.

# From a person, an instrument, a library or an earlier release.
text = { $text }
text_at = { $place }: { $message }
text_sentence = { SENTENCE($message) }
text_problems = { COUNT($problems) ->
        [one] { $source }: { $problems }
       *[other] { $source }:{ "\u000A  " }{ LIST($problems, join: "\u000A  ") }
    }
