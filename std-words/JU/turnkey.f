\ Saving an application that has its own QUIT.

private
' noop deferred turnkey-start ( -- )
: start-turnkey ( -- ) saved-init turnkey-start ;
public

: TURNKEY ( "start" "quit" "file" -- ) \ Save a program that runs start and has quit as its QUIT, then stop loading.
  (parse-find) drop is turnkey-start  (parse-find) drop is quit
  ' start-turnkey ' (save-image) save-between-chains  bye ;
