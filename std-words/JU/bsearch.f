\ Binary search of anything that has an index.

anew TASK-BSEARCH ( -- ) \ Marks this file.
: BSEARCH-ERROR ( -- ) true abort" BSEARCH needs BSEARCH-COMPARE to be set" ; \ The first action of BSEARCH-COMPARE: ABORT with a message.
' bsearch-error deferred BSEARCH-COMPARE ( key index -- key n ) \ Must give 0 if the item matches, 1 if it is greater, -1 if less. Deferred.

: BSEARCH ( key n -- key index flag ) \ Search n sorted items; without a match, index is the last one tried.
  1- locals{ high | low middle -- }
  begin low high <= while
    low high + u2/ into middle
    middle bsearch-compare dup 0= if drop middle true exit then
    0> if middle 1- into high else middle 1+ into low then
  repeat middle false ;
