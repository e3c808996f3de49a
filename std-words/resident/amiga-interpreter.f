\ The text interpreter of an executable that keeps a dictionary. A word named twin:NAME takes NAME's place there.

private
\ The newest of the modern words, which are on no vocabulary's chain.
variable modern-names ( -- addr )
variable first-free ( -- addr )
\ The word that the interpreter is working on, and its second character as it was written.
create name-read ( -- addr ) 258 allot
variable second-char ( -- addr )
create caught-message ( -- addr ) 258 allot
$01000000 constant compile-only-bit ( -- mask )

: complain ( subject n1 message n2 code -- )
  try-frame @ if >r caught-message >scratch abort-text !  2drop r> throw-now then
  drop >newline 2swap type space type cr  quit (quit) ;
: twin:(FAIL) ( addr n -- ) name-read count  2dup + ':' swap c! 1+  2swap -2 complain ;
: twin:($FAIL) ( $message -- ) count (fail) ;
: twin:(UNDEFINED) ( $name -- ) count " ?" count -13 complain ;
: twin:(WARN) ( addr n -- ) >newline type cr ;
: needs-host ( -- ) fail" this needs the cross compiler" ;
\ An executable cannot tell which word a DOES> part is in.
: twin:>PARENT ( xt -- ) needs-host ;
: twin:made-by? ( xt definer -- ) needs-host ;

: search-names ( $name nfa -- nfa' | 0 )
  >r count 31 min r> begin dup while
    2dup c@ 63 and = if 2 pick over 1+ 3 pick compare 0= if nip nip exit then then  n>link @
  repeat nip nip ;
: search-order ( $name -- nfa | 0 )
  context begin dup @ while
    2dup @ @ search-names dup if nip nip exit then drop cell+
  repeat drop
  current @ context @ = if drop 0 else current @ @ search-names then ;
: found ( $name nfa | $name 0 -- xt 1 | xt -1 | $name 0 )
  dup if nip dup name> swap immediate? if 1 else -1 then then ;
: twin:(FIND-NAME) ( $name -- xt 1 | xt -1 | $name 0 ) dup search-order found ;
: twin:(FIND-MODERN) ( $name -- xt 1 | xt -1 | $name 0 ) dup modern-names @ search-names found ;
: twin:(FIND-IN) ( $name vocabulary -- xt 1 | xt -1 | 0 ) over swap @ search-names found dup 0= if nip then ;
: twin:(NEXT-UNLINKED) ( addr -- 0 ) drop 0 ;
: twin:(>NAME) ( xt -- nfa | 0 ) >name ;
: twin:(USER-AREA) ( -- start end ) first-free @ dplimit @ ;
: twin:(UNUSED) ( -- n ) dplimit @ here - ;

: needed-name ( char "name" -- $name ) word  dup c@ 0= if fail" a name must follow this word" then ;
: twin:(PARSE-FIND) ( "name" -- xt immediate? )
  bl needed-name find  dup 0= if drop (find-modern) then  dup 0= if drop (undefined) then  0> ;
: twin:( ( "text" -- ) ')' parse 2drop ;
: twin:\ ( "text" -- ) eol parse 2drop ;

: check-room ( n -- )
  (unused) > if  here dplimit @ min dp !  fail" the dictionary is full" then ;
: run-found ( ... xt 1 | ... xt -1 -- ... )
  0< compiling? and if cfa, exit then
  dup cell- @ compile-only-bit and if fail" this word works only inside a definition" then
  execute  depth 0< if sp! fail" the stack is empty" then ;
: take-number ( d -- | n | d ) dpl @ 0< if drop [compile] literal else [compile] dliteral then ;
: prefix-base ( char -- base | 0 ) dup '$' = 16 and  over '#' = 10 and or  swap '%' = 2 and or ;
\ The count of the digits stands in for the prefix meanwhile.
: prefixed>double ( $name -- d ok? )
  count 1- over c@ >r  over c!  base @ >r  1 rpick prefix-base base !
  dup>r >double  r> r> base !  r> swap c! ;
: quoted-char? ( $name -- flag )
  dup @ $FFFF00FF and $03270027 =  nip  what's number ' (number) = and ;
: interpret-other ( ... $name -- ... )
  dup >double nip nip 0= if
    (find-modern) dup if run-found exit then drop
    dup quoted-char? if drop second-char @ [compile] literal exit then
    dup prefixed>double if rot drop take-number exit then 2drop
  then number take-number ;
: read-name ( "name" -- flag )
  bl parse-word  dup 0= if nip exit then
  over 1+ c@ second-char !  name-read >scratch  makeucase @ if count upper else drop then  true ;
: twin:(INTERPRET) ( ... -- ... )
  begin read-name while
    name-read find dup if run-found else drop interpret-other then  0 check-room
  repeat ;
