\ Settings that change how an executable treats its console.

variable NOCONSOLE ( -- addr ) \ Holds true if the executable is to print nothing and read no keys.
variable ENABLE_CANCEL ( -- addr ) \ Holds true if KEY is to end the executable after Ctrl-C, D, E or F.

private
$F000 constant break-signals ( -- mask )
: break-key ( -- char|0 )
  0 break-signals call-value exec_lib SetSignal  break-signals and 12 -shift
  dup if 'B' begin 1+ swap u2/ tuck 0= until nip then ;
public

' break-key deferred CANCELKEY? ( -- char|0 ) \ C, D, E or F if that control key was pressed since the last call. Deferred.

private
: cancel-if-asked ( -- )
  enable_cancel @ if
    cancelkey? dup if >newline '^' emit emit ."  Abort" cr quit else drop then
  then ;
public

' cancel-if-asked deferred CANCELNOW? ( -- ) \ With ENABLE_CANCEL on, QUIT if CANCELKEY? finds a key. Deferred.

private
' (key) deferred uncancelled-key ( -- char )
: cancellable-key ( -- char ) cancelnow? uncancelled-key cancelnow? ;
: apply-console-settings ( -- )
  enable_cancel @ if what's key is uncancelled-key  ' cancellable-key is key then
  noconsole @ if
    flushemit  ' drop is emit  ' noop is flushemit  ' eol is key  ' false is ?terminal
  then ;
' apply-console-settings at-prepare

modern
: ?CONTROL-D ( -- flag ) 0 $2000 call-value exec_lib SetSignal $2000 and 0> ; \ True if Ctrl-D was pressed since the last call.
