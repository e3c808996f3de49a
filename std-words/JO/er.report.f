\ Error messages of three degrees.

include? task-ajf_base jo:ajf_base
anew TASK-ER.REPORT ( -- ) \ Marks this file.
0 constant ER_WARNING ( -- level ) \ A report after which the program goes on.
1 constant ER_RETURN ( -- level ) \ An error after which the program goes on.
2 constant ER_FATAL ( -- level ) \ An error that aborts.

: $. ( $text -- ) $type ; \ The same as $TYPE.
: ER.SHOW ( $place $message $level -- ) \ Print a report on a line of its own.
  cr ." !!! " $type ."  in " swap $type ."  - " $type ." !" cr ;
: (ER.REPORT) ( $place $message level -- ) \ Print a report, and ABORT if it is fatal.
  case
    er_warning of " WARNING" er.show endof
    er_return of " ERROR" er.show endof
    drop  loading? if dup abort-message ! then  " ERROR-STOP" er.show abort 0
  endcase ;
' (er.report) deferred ER.REPORT ( $place $message level -- ) \ Report an error. Deferred.
