\ Numbered errors and their messages.

anew TASK-ERROR_CODES ( -- ) \ Marks this file.
: ERR: ( n "name" -- n+1 ) dup constant 1+ ; \ Define an error code and step to the next.
1 constant ERR_FILE_NOT_FOUND ( -- n ) \ The code for a missing file.
2 constant ERR_INSUFFICIENT_MEMORY ( -- n ) \ The code for a failed allocation.
100 constant RXERR_BASE ( -- n ) \ The first code of the ARexx toolbox.
200 constant IFFERR_BASE ( -- n ) \ The first code of the IFF toolbox.

: ERR.#>$ ( code -- $message ) \ The message for a code.
  case
    0 of " No error." endof
    err_file_not_found of " File not found!" endof
    err_insufficient_memory of " Insufficient memory!" endof
    " Unknown error!" swap
  endcase ;
: (REPORT.ERROR) ( $message -- ) $type cr ; \ Print a message and end the line.
' (report.error) deferred $REPORT.ERROR ( $message -- ) \ Show a message to the user. Deferred.
