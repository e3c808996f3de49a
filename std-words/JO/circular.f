\ A queue in a ring of cells.

include? task-elmnts jo:elmnts
anew TASK-CIRCULAR ( -- ) \ Marks this file.

:class OB.CIRCULAR ( "name" -- ) <super ob.array \ Define a queue: ADD: puts a value in, NEXT: takes the oldest out.
iv.long IV-CIRC-READ ( -- index ) \ Where the oldest value of the current queue is.
iv.long IV-CIRC-MANY ( -- n ) \ How many values the current queue holds.
private
: ring-index ( n -- index ) iv-circ-read + iv-#cells mod ;
public
  :m many: iv-circ-many ;m
  :m empty: 0 iv=> iv-circ-read  0 iv=> iv-circ-many ;m
  :m clear: clear: super empty: self ;m
  :m add:
    iv-circ-many iv-#cells = if " ADD: OB.CIRCULAR" " The queue is full" er_fatal er.report then
    iv-circ-many ring-index to.self  1 iv+> iv-circ-many ;m
  :m next:
    iv-circ-many 0= if " NEXT: OB.CIRCULAR" " The queue is empty" er_fatal er.report then
    iv-circ-read at.self  1 ring-index iv=> iv-circ-read  -1 iv+> iv-circ-many ;m
  :m print: .object-title iv-circ-many 0 do i . i ring-index at.self . cr loop ;m
  ;class
