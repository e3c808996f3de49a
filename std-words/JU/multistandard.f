\ The meanings that fig-Forth, Forth-79 and Forth-83 give to words, on 32-bit cells.
\ A word of a standard is hidden while another is in force, which uncovers JForth's own.

include? y/q ju:y-or-quit
anew TASK-MULTISTANDARD ( -- ) \ Marks this file.
1 constant IS-JFORTH ( -- mask ) \ In STANDARD: JForth's own meanings.
2 constant IS-83 ( -- mask ) \ In STANDARD: Forth-83.
4 constant IS-79 ( -- mask ) \ In STANDARD: Forth-79.
8 constant IS-FIG ( -- mask ) \ In STANDARD: fig-Forth.
variable STANDARD ( -- addr ) \ Holds the standard in force.
is-jforth standard !

private
is-79 is-fig or constant before-83 ( -- mask )
\ A list of link, name, and the standards that have the word.
variable standard-words ( -- addr )
: only-in ( mask -- )
  (not-built-in) smudge  (new-data) here standard-words @ , standard-words !  (last) @ , , ;
: use-standard ( mask -- )
  standard !  loading? if
    standard-words begin @ ?dup while
      dup cell+ @  over 8 + @ standard @ and 0= 32 and  over c@ -33 and or  swap c!
    repeat
  then ;
public

: JFORTH ( -- ) is-jforth use-standard ; \ Go back to JForth's own meanings.
: '83 ( -- ) is-83 use-standard ; \ Use the meanings of Forth-83.
: '79 ( -- ) is-79 use-standard ; \ Use the meanings of Forth-79.
: FIG ( -- ) is-fig use-standard ; \ Use the meanings of fig-Forth.
: FORTH-83 ( -- ) '83 ; \ The same as '83.
: 79-STANDARD ( -- ) '79 ; \ The same as '79.
: FIG-STANDARD ( -- ) fig ; \ The same as FIG.
: JFORTH-STANDARD ( -- ) jforth ; \ The same as JFORTH.
: JFORTH? ( -- flag ) standard @ is-jforth = ; \ True under JForth's own meanings.
: '83? ( -- flag ) standard @ is-83 = ; \ True under Forth-83.
: '79? ( -- flag ) standard @ is-79 = ; \ True under Forth-79.
: FIG? ( -- flag ) standard @ is-fig = ; \ True under fig-Forth.
: STANDARD? ( -- ) \ Print the name of the standard in force.
  standard @ case is-83 of " '83" endof is-79 of " '79" endof is-fig of " FIG" endof " JFORTH" swap endcase
  $type ."  STANDARD" ;

\ Words that JForth lacks, under every standard.
: <> ( a b -- flag ) (<>) inline ; \ True unless equal.
: BETWEEN ( n low high -- flag ) within? ; \ The same as WITHIN?.
: MINUS ( n -- -n ) negate ; \ The same as NEGATE.
: DMINUS ( d -- -d ) dnegate ; \ The same as DNEGATE.
: ?NEGATE ( a b -- a' ) +- ; \ The same as +-.
: D+- ( d n -- d' ) 0< if dnegate then ; \ Negate a double if n is negative.
: S>D ( n -- d ) s->d ; \ The same as S->D.
: *D ( a b -- d ) m* ; \ The same as M*.
: UM* ( a b -- ud ) u* ; \ The same as U*.
: UM/MOD ( ud u -- rem quot ) u/ ; \ The same as U/.
: U/MOD ( ud u -- rem quot ) u/ ; \ The same as U/.
: MU/MOD ( ud u -- rem udquot ) m/mod ; \ The same as JForth's M/MOD.
: D0= ( d -- flag ) or 0= ; \ True if a double is zero.
: D> ( d1 d2 -- flag ) 2swap d< ; \ True if d1 is greater.
: DMAX ( d1 d2 -- d ) 2over 2over d< if 2swap then 2drop ; \ The greater double.
: DMIN ( d1 d2 -- d ) 2over 2over d> if 2swap then 2drop ; \ The lesser double.
: DOVER ( d1 d2 -- d1 d2 d1 ) 2over ; \ The same as 2OVER.
: 4DUP ( d1 d2 -- d1 d2 d1 d2 ) 2over 2over ; \ Copy the top four items.
: DROPS ( x1 .. xn n -- ) 0 do drop loop ; \ Discard n items.
: >FIG-FLAG ( x -- 1 | 0 ) 0= fig-not ; \ A flag as fig-Forth has it.
: >83-FLAG ( x -- flag ) 0 <> ; \ A flag as Forth-83 has it.
: ;S ( -- ) ?comp compile exit ; immediate \ The same as EXIT.
: ENDIF ( -- ) [compile] then ; immediate \ The same as THEN.
: BUILDS ( "name" -- ) create ; \ The same as JForth's CREATE.
: <BUILDS ( "name" -- ) create ; \ The same as JForth's CREATE.
: HIDE ( -- ) smudge ; \ The same as JForth's SMUDGE.
: MYSELF ( -- ) [compile] recurse ; immediate \ The same as RECURSE.
: FLIP ( x -- y ) byte-swap ; \ The same as BYTE-SWAP.
: PERFORM ( addr -- ) @execute ; \ The same as @EXECUTE.
: BLANKS ( addr n -- ) bl fill ; \ Set n bytes to blanks.
: IN ( -- addr ) >in ; \ The same as >IN.
: .ID ( nfa -- ) id. ; \ The same as ID..
: L>NAME ( lfa -- nfa ) cell+ ; \ The name that follows a link.
: NFA ( pfa -- nfa ) >name ; \ The name of a word; a pfa is what ' gives.
: LFA ( pfa -- lfa ) >link ; \ The link of a word.
: CFA ( pfa -- xt ) ; \ Does nothing: ' gives a token already.
: PFA ( nfa -- pfa ) name> ; \ What ' would give for a name.
: DEFINED ( "name" -- xt n | $name 0 ) bl word find ; \ Look the next word up.
: -FIND ( "name" -- pfa count-byte true | false ) defined if dup nfa c@ true else drop false then ; \ Look the next word up.
: TRAVERSE ( addr 1 | addr -1 -- addr' ) \ From the count byte of a name to its last character, or back.
  0< if begin 1- dup c@ 127 > until else dup c@ 31 and + then ;
: ENCLOSE ( addr char -- addr first end next ) \ The offsets of the next word in text that ends in a zero byte.
  >r dup begin dup c@ r@ = while 1+ repeat
  dup begin dup c@ while dup c@ r@ - while 1+ repeat then rdrop
  dup c@ if dup 1+ else 2dup = if 1+ dup 1- else dup then then
  3 pick - rot 3 pick - rot 3 pick - rot ;

\ Forth-83. Each word is hidden at once, so the rest of this file has JForth's.
private
: floor-quotient ( rem quot divisor -- rem' quot' )
  >r over if over r@ xor 0< if 1- swap r@ + swap then then rdrop ;
: floored/mod ( a b -- rem quot ) dup>r /mod r> floor-quotient ;
: floored-m/ ( d n -- rem quot ) dup>r m/ r> floor-quotient ;
public
: NOT ( x -- y ) comp ;  is-83 only-in \ Forth-83: invert every bit.
: /MOD ( a b -- rem quot ) floored/mod ;  is-83 only-in \ Forth-83: divide, rounding down.
: / ( a b -- quot ) floored/mod nip ;  is-83 only-in \ Forth-83: divide, rounding down.
: MOD ( a b -- rem ) floored/mod drop ;  is-83 only-in \ Forth-83: the remainder, with the sign of b.
: M/MOD ( d n -- rem quot ) floored-m/ ;  is-83 only-in \ Forth-83: divide a double, rounding down.
: */MOD ( a b c -- rem quot ) >r m* r> floored-m/ ;  is-83 only-in \ Forth-83: scale, rounding down.
: */ ( a b c -- quot ) >r m* r> floored-m/ nip ;  is-83 only-in \ Forth-83: scale, rounding down.
: 2/ ( n -- n' ) 1 (ashift-right) ;  is-83 only-in \ Forth-83: halve, rounding down.
: D2/ ( d -- d' ) dup>r du2/ r> $80000000 and or ;  is-83 only-in \ Forth-83: halve a double, rounding down.
: ?DO ( limit start -- ) unless-equal-do, ; immediate  is-83 only-in \ Forth-83: like DO, but runs no pass if the two are equal.
: DO ( limit start -- ) [compile] -do ; immediate  is-83 only-in \ Forth-83: loop until the index crosses the limit.

\ Before 1983 a loop compared its index with its limit, and LEAVE changed the limit. So the limit is kept
\ on the user stack, and the loop underneath has one that is as far away as can be.
private
: old-loop-entry ( limit start -- limit' start ) swap >us  dup $80000000 + swap ;
: old-loop-ends? ( step index -- step flag )
  over + over 0< if us@ < else us@ >= then ;
: fig-loop-ends? ( step index -- step flag ) over + over 0< if us@ <= else us@ >= then ;
: old-leave ( index -- ) us> drop >us ;
: old-loop, ( -- )
  ?comp compile i  fig? if compile fig-loop-ends? else compile old-loop-ends? then
  [compile] if compile drop [compile] leave [compile] then  [compile] +loop  compile us> compile drop ;
: old-do, ( -- dest flag ) ?comp compile old-loop-entry [compile] -do ;
: old-return, ( -- ) do-loop-nest @ 0 do compile us> compile drop loop [compile] return ;
: old-leave, ( -- ) ?comp  do-loop-nest @ 0> true ?pairs  compile i compile old-leave ;
public
: DO ( limit start -- ) old-do, ; immediate  before-83 only-in \ FIG and '79: loop at least once.
: LOOP ( -- ) ?comp 1 [compile] literal old-loop, ; immediate  before-83 only-in \ FIG and '79: repeat while the index is less than the limit.
: +LOOP ( n -- ) old-loop, ; immediate  before-83 only-in \ FIG and '79: add n; counting down, only '79 includes the limit.
: -LOOP ( n -- ) ?comp compile negate old-loop, ; immediate  before-83 only-in \ FIG and '79: subtract n.
: -DO ( limit start -- ) old-do, ; immediate  before-83 only-in \ FIG and '79: the same as DO.
: LEAVE ( -- ) old-leave, ; immediate  before-83 only-in \ FIG and '79: make this pass the last.
: ?LEAVE ( x -- ) [compile] if old-leave, [compile] then ; immediate  before-83 only-in \ FIG and '79: LEAVE unless x is zero.
: ?STAY ( x -- ) [compile] if-not old-leave, [compile] then ; immediate  before-83 only-in \ FIG and '79: LEAVE if x is zero.
: RETURN ( -- ) old-return, ; immediate  before-83 only-in \ FIG and '79: leave the word, from inside any loops.
: ?RETURN ( x -- ) [compile] if old-return, [compile] then ; immediate  before-83 only-in \ FIG and '79: RETURN unless x is zero.

: PICK ( xn .. x1 n -- xn .. x1 xn ) 1- pick inline ;  before-83 only-in \ FIG and '79: copy item n, counting from 1.
: ROLL ( xn .. x1 n -- .. x1 xn ) 1- roll inline ;  before-83 only-in \ FIG and '79: move item n to the top, counting from 1.
: MOVE ( from to n -- ) wmove ;  before-83 only-in \ FIG and '79: copy n 16-bit words.
: USER ( offset "name" -- ) drop user ;  before-83 only-in \ FIG and '79: define a user variable; the offset is not used.
: VARIABLE ( x "name" -- ) create , ;  is-fig only-in \ FIG: define a cell that starts at x.
: WORD ( char "text" -- ) word drop ;  is-fig only-in \ FIG: read the next text to HERE.
: FIND ( "name" -- xt | 0 ) defined 0 (<>) and ;  is-79 only-in \ '79: look the next word up.
: CREATE ( "name" -- ) create smudge ;  is-fig only-in \ FIG: define a word that is hidden until SMUDGE.
: SMUDGE ( -- ) (last) @ 32 toggle ;  is-fig only-in \ FIG: hide the newest word, or reveal it.
: (NUMBER) ( d addr -- d' addr' ) convert ;  is-fig only-in \ FIG: the same as CONVERT.
