\ The Forth-2012 words for numbers, stacks and memory that JForth lacks.

modern
: <> ( a b -- flag ) (<>) inline ; \ True unless equal.
: 0<> ( x -- flag ) 0 (<>) inline ; \ True unless zero.
: INVERT ( x -- y ) comp inline ; \ The same as COMP.
: LSHIFT ( x n -- y ) +shift inline ; \ The same as +SHIFT.
: RSHIFT ( x n -- y ) -shift inline ; \ The same as -SHIFT.
: WITHIN ( n low high -- flag ) over - >r - r> u< ; \ True if low <= n < high, signed or unsigned.
: S>D ( n -- d ) s->d ; \ The same as S->D.
: D>S ( d -- n ) drop inline ; \ The low cell of a double.
: UM* ( a b -- ud ) u* inline ; \ The same as U*.
: UM/MOD ( ud u -- rem quot ) u/ inline ; \ The same as U/.
: UM/ ( ud u -- rem quot ) u/ inline ; \ The same as U/.
: SM/REM ( d n -- rem quot ) m/ ; \ The same as M/.
: FM/MOD ( d n -- rem quot ) \ Divide a double, rounding down.
  dup>r m/  over dup if r@ xor 0< then if 1- swap r@ + swap then rdrop ;

: D0= ( d -- flag ) or 0= ; \ True if a double is zero.
: D0< ( d -- flag ) nip 0< ; \ True if a double is negative.
: D<> ( d1 d2 -- flag ) d= 0= ; \ True unless two doubles are equal.
: D> ( d1 d2 -- flag ) 2swap d< ; \ True if d1 is greater, signed.
: D<= ( d1 d2 -- flag ) 2swap d< 0= ; \ True unless d1 is greater, signed.
: D>= ( d1 d2 -- flag ) d< 0= ; \ True unless d1 is less, signed.
: DMAX ( d1 d2 -- d ) 2over 2over d< if 2swap then 2drop ; \ The greater double.
: DMIN ( d1 d2 -- d ) 2over 2over d< 0= if 2swap then 2drop ; \ The lesser double.
: M+ ( d n -- d' ) s->d d+ ; \ Add a cell to a double.
: M*/ ( d a b -- d' ) \ Multiply by a and divide by b through three cells, rounding toward zero.
  2 pick 2 pick xor over xor >r  abs >r abs >r dabs
  swap r@ u* rot r> u* rot 0 d+
  r@ u/ -rot r> u/ nip swap  r> 0< if dnegate then ;

: 2ROT ( d1 d2 d3 -- d2 d3 d1 ) >r >r 2swap r> r> 2swap ; \ Move the third pair to the top.
: 2>R ( a b -- ) swap >r >r inline ; \ Move a pair to the return stack.
: 2R> ( -- a b ) r> r> swap inline ; \ Move a pair from the return stack.
: 2R@ ( -- a b ) 1 rpick r@ inline ; \ Copy a pair from the return stack.
: UNLOOP ( -- ) loop-drop inline ; \ The same as LOOP-DROP.

: CHARS ( n -- n ) inline ; \ The size of n characters.
: CHAR+ ( addr -- addr' ) 1+ inline ; \ Step to the next character.
: ALIGNED ( addr -- addr' ) even-up ; \ The next address at which a cell can be stored.
: BLANK ( addr n -- ) bl fill ; \ Set n characters to blanks.
: DEFER@ ( xt -- action ) >body @ ; \ What a deferred word does.
: DEFER! ( action xt -- ) >body ! ; \ Set what a deferred word does.
