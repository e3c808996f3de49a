\ Copying what EMIT prints into a file.

anew TASK-LOGTO ( -- ) \ Marks this file.

variable LOGTO-ID ( -- addr ) \ Holds the log file, or 0.
variable LOGTO-OLDEMIT ( -- addr ) \ Holds what EMIT did before, while logging; else 0.

private
\ Laid out as a virtual buffer is: its fill counter, its size, its bytes.
create log-block ( -- addr ) 0 , 80 , 80 allot
\ A deferred word, unlike a token in a variable, lets the optimiser see what is called.
' drop deferred unlogged-emit ( char -- )
public

: LOGBUF ( -- addr ) log-block 8 + ; \ The characters not yet written.
: #LOGGED ( -- addr ) logbuf freebytea ; \ Holds how many there are.
: LOGGED? ( -- flag ) logto-oldemit @ 0 (<>) ; \ True while output is being copied.
: <LOGSTOP> ( -- ) logged? if what's unlogged-emit is emit  logto-oldemit off then ; \ Stop copying, without writing what is buffered.
: FLUSHLOG ( -- ) \ Write the buffered characters to the log.
  #logged @ 0= ?exit  logto-id @ logbuf write-buffer
  ferror @ if <logstop> " The log file cannot be written!" give-up then ;
private
: log-byte ( char -- ) #logged @ logbuf sizemem = if flushlog then  logbuf #logged @ + c!  1 #logged +! ;
public
: FLOGEMIT ( char -- ) \ Send a character to the log only; carriage returns are dropped.
  case  13 of endof  eol of eol log-byte flushlog endof  dup log-byte  endcase ;
: LOGTO&EMIT ( char -- ) dup unlogged-emit flogemit ; \ Print a character and log it.

: LOGSTART ( -- ) \ Go on copying after LOGSTOP.
  logto-id @ 0= logged? or if exit then
  what's emit dup is unlogged-emit logto-oldemit !  ' logto&emit is emit ;
: LOGSTOP ( -- ) flushlog <logstop> ; \ Suspend the copying.
: LOGTERM ( -- ) logstop logto-id fclosevar ; \ Close the log, if there is one.
: <LOGEND> ( -- ) logterm ; \ The same as LOGTERM.
: LOGEND ( -- ) logto-id @ 0= if ." No log is open." cr then logterm ; \ Stop copying and close the log.
: $LOGTO ( $name -- ) \ Create a file, and copy all output into it.
  logto-id @ if drop ." A log is open already." cr exit then
  new $fopen dup 0= if dos0 report-missing abort then  logto-id !  logstart ;
: LOGTO ( "name" -- ) fileword $logto ; \ Copy all output into the file named next.
: PRINTER.ON ( -- ) " PRT:" $logto ; \ Copy all output to the printer.
: PRINTER.OFF ( -- ) logend ; \ Stop copying to the printer.

if.forgotten logterm
private
: forget-log ( -- ) <logstop>  logto-id off  #logged off ;
' forget-log at-prepare
