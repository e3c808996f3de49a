\ Compiling calls to Amiga libraries. A modifier lasts for one call.

variable VERIFY-LIBS ( -- addr ) \ Accepted. Calls made while loading always check that the library is open.
verify-libs on

private
variable call-results ( -- addr )
variable call-gives-flags ( -- addr )
: plain-call ( -- ) 1 call-results !  call-gives-flags off ;
plain-call
public

: RET:VOID ( -- ) 0 call-results ! ; immediate \ Make the next call leave no result.
: RET:DOUBLE ( -- ) 2 call-results ! ; immediate \ Make the next call leave D0 and D1.
: RET:SR ( -- ) call-gives-flags on ; immediate \ Make the next call leave the condition codes as well, on top.
: AREGS>ABS ( -- ) ; immediate \ Does nothing: addresses are absolute already.

: <CALL> ( "library" "function" -- ) \ Compile a library call, from inside another word.
  ?comp  call-results @ call-gives-flags @ plain-call (library-call,) ;
: CALL ( args "library" "function" -- x ) <call> ; immediate \ Call a library function and leave D0.
: CALL>ABS ( args "library" "function" -- x ) <call> ; immediate \ The same as CALL.
: CALLVOID ( args "library" "function" -- ) [compile] ret:void <call> ; immediate \ Call a library function that has no result.
: CALLVOID>ABS ( args "library" "function" -- ) [compile] callvoid ; immediate \ The same as CALLVOID.
: DCALL ( args "library" "function" -- d0 d1 ) [compile] ret:double <call> ; immediate \ Call a library function and leave D0 and D1.
: ARGS ( "library" "function" -- ) (describe-call) >newline $type cr ; immediate \ Print a function's registers and offset.
