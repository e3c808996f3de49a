\ Numbered errors and their messages.

anew TASK-ERROR_CODES ( -- ) \ Marks this file.
: ERR: ( n "name" -- n+1 ) dup constant 1+ ; \ Define an error code and step to the next.
1 constant ERR_FILE_NOT_FOUND ( -- n ) \ The code for a missing file.
2 constant ERR_INSUFFICIENT_MEMORY ( -- n ) \ The code for a failed allocation.
100 constant RXERR_BASE ( -- n ) \ The first code of the ARexx toolbox.
200 constant IFFERR_BASE ( -- n ) \ The first code of the IFF toolbox.

private
3 constant known-codes ( -- n )
$rom error-message ( n -- $message )
  ," No error."  ," File not found!"  ," Insufficient memory!"  ," Unknown error!"
public
: ERR.#>$ ( code -- $message ) \ The message for a code.
  dup known-codes u< not if drop known-codes then  error-message ;
: (REPORT.ERROR) ( $message -- ) $type cr ; \ Print a message and end the line.
' (report.error) deferred $REPORT.ERROR ( $message -- ) \ Show a message to the user. Deferred.
