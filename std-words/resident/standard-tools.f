\ The words of Forth-2012's Programming-Tools word set that JForth lacks.

modern
: CS-PICK ( entries n -- entries entry ) 2* 1+ dup>r pick r> pick ; \ Copy control entry n, counting from 0.
: CS-ROLL ( entries n -- entries ) 2* 1+ dup>r roll r> roll ; \ Move control entry n to the top, counting from 0.
: N>R ( x1 .. xn n -- ) dup begin dup while rot >r 1- repeat drop >r inline ; \ Move n items and their count to the return stack.
: NR> ( -- x1 .. xn n ) r> dup begin dup while r> -rot 1- repeat drop inline ; \ Take back what N>R moved.
: SYNONYM ( "new" "old" -- ) \ Define a word that does what the old one does, and is immediate if that is.
  : (parse-find) >r  dup cell- @ 0< if [compile] inline then  cfa, [compile] ;  r> if immediate then ;
: SEE ( "name" -- ) def ; \ The same as DEF.

: TRAVERSE-WORDLIST ( ... xt wid -- ... ) \ Run xt on each name of a word list, newest first, until it gives false.
  >r >r -1 begin 1 rpick (name-below) dup while
    dup>r 1 rpick execute r> swap
  0= until then drop rdrop rdrop ;
: NAME>STRING ( nfa -- addr n ) nfacount ; \ The same as NFACOUNT.
: NAME>INTERPRET ( nfa -- xt ) name> ; \ The same as NAME>.
: NAME>COMPILE ( nfa -- xt xt' ) dup name> swap immediate? if ' execute else ' cfa, then ; \ A word's token, and the token that compiles it.
