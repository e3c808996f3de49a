\ Loading a program again from one of its files on.

anew TASK-RELOAD ( -- ) \ Marks this file.

: DefaultName ( -- $name ) " TopFile" ; \ The first action of TheLastFile.
' DefaultName deferred TheLastFile ( -- $name ) \ The file that includes all the others. Deferred.
: RELOAD ( "name" -- ) \ FORGET the marker TASK-NAME, then include TheLastFile.
  bl word count pad lplace  " TASK-" here $move  pad count here $append  skip-word forget  TheLastFile $include ;
