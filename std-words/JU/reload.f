\ Loading a program again from one of its files on.

anew TASK-RELOAD ( -- ) \ Marks this file.

: DefaultName ( -- $name ) " TopFile" ; \ The first action of TheLastFile.
' DefaultName deferred TheLastFile ( -- $name ) \ The file that includes all the others. Deferred.
private
create reload-command ( -- addr ) 48 allot
public
: RELOAD ( "name" -- ) \ FORGET the marker TASK-NAME, then include TheLastFile.
  " forget task-" count reload-command lplace  bl parse-word 31 min reload-command $append
  reload-command count $interpret  TheLastFile $include ;
