\ Named locals: `{ in1 in2 | temp 4 buffer --> result , comment }`, or `--` before a comment.

include? task-value ju:value
anew TASK-LOCALS ( -- ) \ Marks this file.
: { ( x1 .. xn "names}" -- ) [compile] locals{ ; immediate \ Declare locals; a number before a name is its size in cells.
: NO@ ( -- ) locals-fetch off ; immediate \ Make locals give their addresses.
: YES@ ( -- ) locals-fetch on ; immediate \ Make locals give their values, as they do at first.
: LOCAL.REFERENCE ( -- ) local-reference ; immediate \ What FIND gives for a local; compiles the one found last.
' local.reference local-token !
private
: forget-local-token ( -- ) ' local-reference local-token ! ;
if.forgotten forget-local-token
