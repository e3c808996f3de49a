\ Error messages of three degrees.

include? task-ajf_base jo:ajf_base
anew TASK-ER.REPORT ( -- ) \ Marks this file.
0 constant ER_WARNING ( -- level ) \ A report after which the program goes on.
1 constant ER_RETURN ( -- level ) \ An error after which the program goes on.
2 constant ER_FATAL ( -- level ) \ An error that aborts.

: $. ( $text -- ) $type ; \ The same as $TYPE.
: ER.SHOW ( $place $message $level -- ) \ Print a report on a line of its own.
  cr ." !!! " $type ."  in " swap $type ."  - " $type ." !" cr ;
private
$rom level-name ( level -- $name )
  ," WARNING"  ," ERROR"  ," ERROR-STOP"
public
: (ER.REPORT) ( $place $message level -- ) \ Print a report, and ABORT unless the level is one of the milder two.
  dup er_fatal u< if level-name er.show exit then
  drop  loading? if dup abort-message ! then  er_fatal level-name er.show abort ;
' (er.report) deferred ER.REPORT ( $place $message level -- ) \ Report an error. Deferred.
