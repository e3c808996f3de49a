\ Prints how many steps of "halve if even, else triple and add one" take the argument to 1.

: next-term ( n -- n' ) dup 1 and if 3 * 1+ else 2/ then ;
: steps ( n -- count ) 0 begin over 1 > while 1+ swap next-term swap repeat nip ;

: main ( -- )
  bl word number? if drop steps . else ." usage: collatz NUMBER"  10 retcode ! then cr ;
