### What is wrong with a value in a file or a request. The page shows a limit in the unit of its field.

value_unknown_key = unknown key. Remove it; known here: { $known }.
value_misspelt_key = unknown key. Did you mean { $close }?
value_missing = { $audience ->
        [page] This is needed.
       *[other] missing. Add this key.
    }
value_out_of_range = { $audience ->
        [page] Should be { $relation ->
                [gt] greater than
                [ge] at least
                [lt] less than
               *[le] at most
            } { $limit }.
       *[other] should be { $relation ->
                [gt] greater than
                [ge] greater than or equal to
                [lt] less than
               *[le] less than or equal to
            } { $bound }, not { $given }.
    }
value_too_few = should have at least { $minimum } { $minimum ->
        [one] item
       *[other] items
    }, not { $count }.
value_too_many = should have at most { $maximum } { $maximum ->
        [one] item
       *[other] items
    }, not { $count }.
value_text_too_short = should have at least { $minimum } { $minimum ->
        [one] character
       *[other] characters
    }.
value_text_too_long = should have at most { $maximum } characters.
value_not_a_table = should be a table of keys.
value_not_a_list = should be a list{ $given ->
        [none] {""}
       *[other] , not { $given }
    }.
value_not_a_number = should be a number{ $given ->
        [none] {""}
       *[other] , not { $given }
    }.
value_not_finite = should be a finite number, not { $given }.
value_not_whole = should be a whole number.
value_not_text = should be text. Put it in "quotes".
value_not_a_choice = should be { $choices }{ $given ->
        [none] {""}
       *[other] , not { $given }
    }.
# The other faults that pydantic finds, in its words.
value_invalid = { CLAUSE($reason) }{ $given ->
        [none] {""}
       *[other] , not { $given }
    }.
value_unknown_units = Unknown units { QUOTE($name) }. Give si or us.
value_more_problems = and { $count } more.
value_many_more_problems = and many more.
