### Named accounts.

account_password_too_short = should have { $minimum } characters or more.
account_name_invalid = should be a person's name, on one line.
account_exists = there is an account { $name } already.
account_needs_password = a new account needs one.
account_limit = There are { $maximum } accounts, which is the limit.
account_needs_administrator = the lab needs an administrator who can sign in.
account_not_found = There is no account { QUOTE($name) }.
account_name_taken = another account has or had the name { $name }, and the records know it by that. Add an initial.
