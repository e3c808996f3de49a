\ The integer square root, found one bit at a time.

anew TASK-SQRT ( -- ) \ Marks this file.
: SQRT ( u -- root ) \ The square root, rounded down.
  $40000000 begin 2dup u< while 2 -shift repeat  >r 0
  begin r@ while
    2dup r@ + u< if u2/ else tuck r@ + - swap u2/ r@ + then
    r> 2 -shift >r
  repeat rdrop nip ;
