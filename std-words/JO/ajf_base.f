\ Small words that let ODE programs move between Forth systems.

anew TASK-AJF_BASE ( -- ) \ Marks this file.
$7FFFFFFF constant HO_MAX_INT ( -- n ) \ The largest number.
$80000000 constant HO_MIN_INT ( -- n ) \ The most negative number.
false constant #HOST_MAC_H4TH ( -- false ) \ For sources shared with the Macintosh.

: V: ( "name" -- ) variable ; \ The same as VARIABLE.
: U: ( "name" -- ) variable ; \ The same as USER.
: VALLOT ( n -- ) allot ; \ The same as ALLOT.
: HOST" ( "text" -- addr ) [compile] 0" ; immediate \ The same as 0".
: CFA->NFA ( xt -- nfa ) >name ; \ The same as >NAME.

: REL->USE ( addr -- addr ) inline ; \ Does nothing: there is one kind of address.
: USE->REL ( addr -- addr ) inline ; \ Does nothing: there is one kind of address.
: IF.REL->USE ( addr -- addr ) inline ; \ Does nothing: there is one kind of address.
: IF.USE->REL ( addr -- addr ) inline ; \ Does nothing: there is one kind of address.
: USE->ABS ( addr -- addr ) inline ; \ Does nothing: there is one kind of address.
: ABS->USE ( addr -- addr ) inline ; \ Does nothing: there is one kind of address.

: CELL* ( n -- 4n ) cells ; \ The same as CELLS.
: 4* ( n -- 4n ) cells ; \ Multiply by four.
: 4/ ( n -- n/4 ) cell/ ; \ Divide by four.
: 4+ ( n -- n+4 ) cell+ ; \ Add four.
: 4- ( n -- n-4 ) cell- ; \ Subtract four.
: PICK83 ( xn .. x0 n -- xn .. x0 xn ) pick inline ; \ The same as PICK.
: PICK79 ( xn .. x1 n -- xn .. x1 xn ) 1- pick inline ; \ PICK, counting from 1.

: H. ( n -- ) base @ swap hex . base ! ; \ Print a number in hexadecimal.
: BELL ( -- ) 7 emit ; \ Flash the screen.
variable TAB-WIDTH ( -- addr ) \ Holds the distance between the stops of TAB.
8 tab-width !
: TAB ( -- ) bl  out @ 1+ tab-width @ / 1+ tab-width @ *  emit-to-column ; \ Print blanks up to a tab stop, at least two.
: ?QUIT ( -- flag ) ." Q quits, any other key goes on: " key cr >upper 'Q' = ; \ Wait for a key; true if it is Q.
