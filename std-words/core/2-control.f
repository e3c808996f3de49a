\ Compiling words and control structures.
\ An open structure is two cells on the data stack: an address and a flag that says what it is.

: ' ( "name" -- xt ) (parse-find) drop [ (parse-find) literal drop cfa, ] ; immediate \ A word's execution token; compiled inside a definition.
: [COMPILE] ( "name" -- ) (parse-find) drop cfa, ; immediate \ Compile a word even if it is immediate.
: COMPILE ( "name" -- ) [compile] ' ' cfa, cfa, ; immediate \ Make this word compile the next one when it runs.
: COMPILING? ( -- flag ) state @ inline ; \ Non-zero while compiling.
: INTERPRETING? ( -- flag ) state @ 0= inline ; \ True unless compiling.

1 constant BEGIN_FLAG ( -- n ) \ Marks the control entry of BEGIN.
2 constant IF_FLAG ( -- n ) \ Marks the control entry of IF, ELSE and WHILE.
3 constant DO_FLAG ( -- n ) \ Marks the control entry of DO.

: IF ( x -- ) ?comp compile 0branch here if_flag ; immediate \ Run what follows unless x is zero.
: IF-NOT ( x -- ) ?comp compile not0branch here if_flag ; immediate \ Run what follows if x is zero.
: THEN ( -- ) ?comp if_flag ?pairs forward ; immediate \ End an IF.
: ELSE ( -- ) \ Start the other arm of an IF.
  ?comp if_flag ?pairs  compile branch forward  here if_flag ; immediate

: BEGIN ( -- ) ?comp here begin_flag ; immediate \ Start a loop.

private
\ WHILE leaves its entry on top of BEGIN's; looking under it allows standard Forth's loops with two exits.
: begin-on-top ( ... -- dest flag )
  ?comp  sp@ csp @ 8 - < if dup if_flag = if 2swap then then  begin_flag ?pairs begin_flag ;
public

: AGAIN ( -- ) begin-on-top drop compile branch back ; immediate \ Repeat from BEGIN.
: UNTIL ( x -- ) begin-on-top drop compile 0branch back ; immediate \ Repeat from BEGIN while x is zero.
: WHILE ( x -- ) begin-on-top [compile] if ; immediate \ Leave the loop if x is zero.
: WHILE-NOT ( x -- ) begin-on-top [compile] if-not ; immediate \ Leave the loop unless x is zero.
: REPEAT ( -- ) \ End a BEGIN ... WHILE loop.
  ?comp if_flag ?pairs >r  [compile] again  r> forward ; immediate

: ?DUP ( x -- x x | 0 ) dup if dup then ; \ Copy the top item unless it is zero.
: ABS ( n -- u ) dup 0< if negate then ; \ The absolute value.
: MIN ( a b -- n ) 2dup > if swap then drop ; \ The lesser, signed.
: MAX ( a b -- n ) 2dup < if swap then drop ; \ The greater, signed.
: ALLOT ( n -- ) loading? if (allot) else dp +! then ; \ Take n bytes at HERE, or give them back.
: ALIGN ( -- ) here 1 and if 0 c, then ; \ Make HERE even.

\ Text is laid in the code, straight after the call to the word that takes it.
: ($") ( -- $text ) ; takes-text \ Push the counted string that follows in the code.

private
\ True in the compiler and in an executable that keeps a dictionary; elsewhere the other arm is stripped.
: has-dictionary? ( -- flag ) (has-dictionary) @ inline ;
\ Tells the compiler that text above HERE is ours, and no part of what ALLOT takes next.
: mark-scratch ( addr n -- ) loading? if (scratch) else 2drop then ;
: text, ( addr n -- ) dup c, here swap dup dp +! move align ;

\ The forward branches out of each open DO loop, with a zero under each loop's own.
1000 constant max-leaves ( -- n )
create leaves ( -- addr ) max-leaves cells allot
variable #leaves ( -- addr )
: >leaves ( mark -- )
  #leaves @ max-leaves = if
    fail" a definition has more than 1000 LEAVEs and DOs open"
  then
  leaves #leaves @ cells + !  1 #leaves +! ;
: leaves> ( -- mark ) -1 #leaves +!  leaves #leaves @ cells + @ ;
: open-loop ( -- dest flag ) 1 do-loop-nest +!  0 >leaves  here do_flag ;
: close-loop ( dest flag xt -- )
  >r ?comp do_flag ?pairs  r> cfa, back
  begin leaves> ?dup while forward repeat  -1 do-loop-nest +! ;
public

: DO ( limit start -- ) \ Loop from start up to limit; runs no pass unless start is less.
  ?comp compile (?do) open-loop  here >leaves ; immediate
: -DO ( limit start -- ) ?comp compile (do) open-loop ; immediate \ Like DO, but always runs a pass.
: LOOP ( -- ) ' (loop) close-loop ; immediate \ Add one to the index, and repeat until the limit.
: +LOOP ( n -- ) ' (+loop) close-loop ; immediate \ Add n to the index, and repeat until it crosses the limit.
: -LOOP ( n -- ) ?comp compile negate [compile] +loop ; immediate \ Subtract n from the index; the limit is included.
: LEAVE ( -- ) \ Leave the innermost DO loop at once.
  ?comp  do-loop-nest @ 0> true ?pairs
  compile loop-drop compile branch here >leaves ; immediate
: ?LEAVE ( x -- ) [compile] if [compile] leave [compile] then ; immediate \ LEAVE unless x is zero.
: RETURN ( -- ) \ Leave the word, from inside any DO loops.
  ?comp  do-loop-nest @ 0 do compile loop-drop loop  compile exit ; immediate

12 constant DO-DOES-SIZE ( -- n ) \ The bytes from the token of a CREATE word to its body.
: >BODY ( xt -- addr ) (keep-body) do-does-size + inline ; \ The data of a word made by CREATE.
