### Signing in, and who may do what.

access_token_needed = A token is needed.
    .terminal = Send the header Authorization: Bearer TOKEN.
access_sign_in_needed = Sign in with a name and password, or use a token.
    .terminal = Send the header Authorization: Bearer TOKEN.
access_records_unreadable = The lab's records (lab.sqlite) are lost or damaged, so access is limited. Restore a backup. The service's log gives the cause, and how to start again.
access_view_only = This token may only view. Use the operator's token.
access_role_needed = That needs the rights of the role { $role }. Ask an administrator.
access_unknown_host = Unknown Host. Add the name to http.allowed_hosts.
access_other_origin = A page from another origin may not send commands. A proxy must pass the Host header on.
access_token_or_password_needed = give either token, or name and password.
access_wrong_token = That is not one of this service's tokens.
access_wrong_password = The name or the password is wrong.
access_no_account = Only an account has a password. Sign in with one.
access_too_many_attempts = Too many wrong passwords. Try again in { $minutes } minutes, or ask an administrator for a new password.
