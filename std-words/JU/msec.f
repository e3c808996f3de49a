\ Waiting.

anew TASK-MSEC ( -- ) \ Marks this file.
variable MSEC-WARN ( -- addr ) \ No effect.
: MSEC ( n -- ) \ Wait for n milliseconds, rounded up to fiftieths of a second.
  flushemit 19 + 20 / dup 0> if call-void dos_lib Delay else drop then ;
