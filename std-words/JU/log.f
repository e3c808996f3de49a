\ Adding lines to a log. The file is closed after each, so it survives a crash.

anew TASK-LOG.F ( -- ) \ Marks this file.

variable Log? ( -- addr ) \ No effect: a flag for the program's own use.
: LOGNAME ( -- $name ) " work:log" ; \ The name of the log.
private
: open-log ( -- file | 0 ) logname $fopen dup 0= if drop new logname $fopen then ;
public
: $LOG ( $text -- ) \ Add a line, creating the log if need be.
  open-log dup 0= if 2drop exit then
  >r r@ 0 offset_end fseek drop  r@ swap count ftype  r@ eol femit  r> fclose ;
: LOG" ( "text" -- ) [compile] "  ' $log now-or-later ; immediate \ $LOG the text up to the next quote.
