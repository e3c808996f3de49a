\ Called by uses-words.c.
256 stacksize !
c-function halve halve ( n -- n' )

: fib ( n -- f ) dup 2 < if exit then  dup 1- recurse swap 2 - recurse + ;
c-export fib fib ( n -- f )

variable total  100 total !
: accumulate ( n -- sum ) total +!  total @ ;
c-export accumulate accumulate ( n -- sum )

create squares 0 , 1 , 4 , 9 ,
: square-at ( n -- addr ) cells squares + ;
c-export square-at square_at ( n -- addr )

: product ( a b -- low high ) m* ;
c-export product product ( a b -- low high )

: cells-given ( a b c -- n ) depth >r drop 2drop r> ;
c-export cells-given cells_given ( a b c -- n )

\ C's halve calls STEPS in turn, while this one has cells on its stack.
: steps ( n -- count ) dup 1 > if 1 swap halve + else drop 0 then  depth 1- + ;
c-export steps steps ( n -- count )

: report ( n -- ) ." Forth got " . cr ;
c-export report report ( n -- )
