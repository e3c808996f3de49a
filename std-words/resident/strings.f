\ Counted strings, zero-terminated strings, and searching text.

: ?LETTER ( char -- flag ) >upper 'A' 'Z' within? ; \ True for A to Z in either case.
: ?VISIBLE ( char -- flag ) dup 32 127 within? swap 161 255 within? or ; \ True if the character moves the cursor right.
: UPPERC@ ( addr -- char ) c@ >upper ; \ Fetch a character in upper case.

: LPLACE ( addr n $text -- ) 2dup >r >r  1+ swap move  r> r> c! ; \ Store text as a counted string.
: >$ ( addr n $text -- ) lplace ; \ The same as LPLACE.
: PLACE ( addr n $text -- ) dup>r lplace  makeucase @ if r@ count upper then rdrop ; \ Like LPLACE, in upper case if MAKEUCASE is on.
: $APPEND ( addr n $text -- ) \ Add text to a counted string, and put a blank after it.
  >r tuck r@ count + swap move  r@ c@ + r@ c!  bl r> count + c! ;

: 0COUNT ( addr -- addr n ) dup begin dup c@ while 1+ repeat over - ; \ The characters before a zero byte.
: +NULL ( $text -- ) count + 0 swap c! ; \ Put a zero byte after a counted string.
: $>0 ( $text -- ) dup count >r over r@ move  r> + 0 swap c! ; \ Turn a counted string into one that ends in a zero byte, in place.
: 0>HERE ( addr -- ) 0count 1+ here swap move ; \ Copy a string that ends in a zero byte to HERE.
: 0COMPILE ( addr -- ) 0count 1+ here swap dup dp +! move align ; \ Lay a string that ends in a zero byte.

: /STRING ( addr n k -- addr' n' ) over min tuck - -rot + swap ; \ Drop the first k characters, at most all of them.
: -TRAILING ( addr n -- addr n' ) \ Drop the blanks at the end.
  begin dup 0> while 2dup + 1- c@ bl = while 1- repeat then ;

private
: stands-for? ( char wanted -- flag )
  2dup = >r  bl = over 9 = and  swap eol = or  r> or ;
public
: SCAN ( addr n char -- addr' n' ) \ The text from the first char or line feed; a blank also finds a tab.
  >r begin dup 0> while over c@ r@ stands-for? 0= while 1- swap 1+ swap repeat then rdrop ;
: SKIP ( addr n char -- addr' n' ) \ The text after leading chars and line feeds; a blank also passes tabs.
  >r begin dup 0> while over c@ r@ stands-for? while 1- swap 1+ swap repeat then rdrop ;

: COMPARE ( addr1 addr2 n -- -1 | 0 | 1 ) \ The order of two texts of one length, by unsigned bytes.
  0 do
    count rot count rot - dup if nip nip 0< 1 or return then drop swap
  loop 2drop 0 ;
: $- ( $a $b -- n ) \ The order of two strings; their difference in length if one starts the other.
  count rot count rot 2dup - >r min >r swap r> compare
  dup if rdrop else drop r> then ;
: $= ( $a $b -- flag ) dup c@ 1+ compare 0= ; \ True if two strings are the same, case included.

variable MCASE-SENSITIVE ( -- addr ) \ Holds true if TEXT=? and MATCH? tell upper from lower case.
private
: match-char ( addr -- char ) c@ mcase-sensitive @ 0= if >upper then ;
public
: TEXT=? ( addr1 n addr2 -- flag ) \ True if two texts of n characters match; false for none.
  swap dup 0> 0= if drop 2drop false exit then
  0 do over i + match-char over i + match-char - if 2drop false return then loop 2drop true ;
: MATCH? ( addr1 n1 addr2 n2 -- addr | 0 ) \ Where the second text first occurs in the first.
  2swap 2 pick - 1+ over + swap do
    2dup i text=? if 2drop i return then
  loop 2drop 0 ;

private
: path-length ( addr n -- n' )
  begin dup 0> while 2dup + 1- c@ dup '/' - swap ':' - * while 1- repeat then nip ;
public
: STRIP-PATHNAME ( addr n -- addr' n' ) 2dup path-length /string ; \ The last part of a file name.
: STRIP-FILENAME ( addr n -- addr n' ) \ The folder of a file name.
  over swap path-length  dup if 2dup + 1- c@ '/' = + then ;
