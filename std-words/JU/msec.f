\ Waiting.

anew TASK-MSEC ( -- ) \ Marks this file.
variable MSEC-WARN ( -- addr ) \ No effect.

private
20 constant tick-msec ( -- n )
$DFF006 constant beam-line ( -- addr )
\ The beam draws nearly 16 lines in a millisecond, whatever the processor's speed.
: wait-lines ( n -- ) 0 do beam-line absc@ begin dup beam-line absc@ - until drop loop ;
public
: MSEC ( n -- ) \ Wait about n milliseconds; other tasks run meanwhile if n is 20 or more.
  flushemit  dup tick-msec < if loading? if drop else 4 +shift wait-lines then exit then
  tick-msec / call-void dos_lib Delay ;
