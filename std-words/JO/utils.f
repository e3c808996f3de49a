\ Aids for checking and debugging ODE programs.

include? toupper ju:char-macros
include? task-er.report jo:er.report
anew TASK-UTILS ( -- ) \ Marks this file.
variable IF-DEBUG ( -- addr ) \ Holds true if DEBUG.TYPE prints.
variable IF-TESTING ( -- addr ) \ Holds true if a source should load its own tests.
variable STACK-HOLD ( -- addr ) \ Holds the depth that STACK.MARK saw.

: DEBUG.TYPE ( $text -- ) if-debug @ if >newline $type space else drop then ; \ Print a string if IF-DEBUG is on.
: STACK.MARK ( -- ) depth stack-hold ! ; \ Note the depth of the stack.
: STACK.CHECK ( -- ) \ Warn if the depth has changed since STACK.MARK.
  depth stack-hold @ - if " STACK.CHECK" " the depth of the stack has changed" er_warning er.report then ;
: ?MORE ( count -- flag ) dup 0> swap 20 mod 0= and if ?quit else false then ; \ ?QUIT at every twentieth count.
: BREAK ( -- ) .s cr ?quit if abort then ; \ Show the stack, and ABORT if the user presses Q.
: BREAK" ( "text" -- ) [compile] ." ' break now-or-later ; immediate \ Print the text, then BREAK.

private
variable terminal-polls ( -- addr )
: poll-terminal ( mask -- flag ) 1 terminal-polls +!  terminal-polls @ and if false else ?terminal then ;
public
: ?TERMINAL/8 ( -- flag ) 7 poll-terminal ; \ ?TERMINAL on every eighth call, else false.
: ?TERMINAL/64 ( -- flag ) 63 poll-terminal ; \ ?TERMINAL on every 64th call, else false.

: INRANGE? ( n low high -- flag ) within? ; \ The same as WITHIN?.
: CLIPTO ( n low high -- n' ) >r max r> min ; \ The nearest number within the bounds.
: $EQUAL ( $a $b -- flag ) \ True if two strings differ only in case.
  over c@ over c@ - if 2drop false exit then
  dup c@ 1+ 1 do over i + upperc@ over i + upperc@ - if 2drop false return then loop 2drop true ;
: NFA.MOVE ( nfa $text -- ) >r nfacount r> lplace ; \ Copy a word's name to a counted string.
: NFA->$ ( nfa -- $text ) pad nfa.move pad ; \ A word's name as a counted string at PAD.
: BAD.CHAR? ( char -- flag ) bl 126 within? not ; \ True unless the character is printable ASCII.
: SAFE.EMIT ( char -- ) dup bad.char? if drop '.' then emit ; \ Print a character, or a point if it is unprintable.
: BAD.STR? ( addr n -- ) \ Print the address and code of each unprintable character.
  cnt>range do i c@ bad.char? if cr i h. i c@ h. then loop ;
