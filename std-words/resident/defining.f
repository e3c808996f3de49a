\ Arrays, tables of strings, aliases, and parts for new compiling words.

private
: zeros, ( n -- )
  dup 0< if fail" an array cannot have a negative size" then
  even-up here over allot swap erase ;
public
: ARRAY ( n "name" -- ) create cells zeros, does> swap cells + ; \ Define n zeroed cells; name turns an index into an address.
: WARRAY ( n "name" -- ) create 2* zeros, does> swap 2* + ; \ Like ARRAY, with 16-bit items.
: CARRAY ( n "name" -- ) create zeros, does> + ; \ Like ARRAY, with bytes.
: +FIELD ( offset size "name" -- offset' ) create over , + does> @ + ; \ Define a word that adds the offset, and step past the field.
: GLOBAL-DEFER ( "name" -- ) defer ; \ The same as DEFER.

: $" ( "text" -- $text ) [compile] " ; immediate \ The same as ".
: ," ( "text" -- ) parse-string text, ; \ Lay the text up to the next quote as a counted string.
: 0STRING ( addr "name" -- ) create 0compile ; \ Define a copy of a string that ends in a zero byte.
: ($ROM) ( n $first -- $text ) swap 0 do dup $size + loop ; \ String n of those laid one after another.
: $ROM ( "name" -- ) create does> ($rom) ; \ Define a table of the strings laid next; name turns an index into one.
: TEXTROM ( "name" -- ) create does> ($rom) count ; \ Like $ROM, but name gives an address and a length.
: $TABLE ( n "name" "strings" -- ) \ Define a table of n quoted strings; name takes an index and prints one.
  create 0 do bl seek-text '"' parse 2drop ," loop  does> ($rom) $type ;

: ALIAS ( "old" "new" -- ) \ Define a second name, which compiles the old word if it runs while compiling.
  (parse-find) swap >r >r :
  r> if r> cfa, else
    compile compiling? [compile] if  r@ [compile] literal compile cfa,
    [compile] else  r> cfa,  [compile] then
  then [compile] ; ;

: ['] ( "name" -- xt ) [compile] ' ; immediate \ The same as '.
: 'C ( "name" -- xt ) [compile] ' ; immediate \ The same as '.
: [] ( "name" -- ) [compile] [compile] ; immediate \ The same as [COMPILE].
: ALITERAL ( addr -- ) compiling? if [compile] literal then ; immediate \ The same as LITERAL, which knows an address when it sees one.
: !CSP ( -- ) sp@ csp ! ; \ Note the depth of the stack, for ?CSP.
: (LONGCFA,) ( xt -- ) calladr, ; \ Compile a call; the linker chooses its length.
' (longcfa,) deferred LONGCFA, ( xt -- ) \ Compile a call. Deferred.
: PUSHRELOC ( addr -- ) drop ; \ Does nothing: every stored address is relocated.

: INLINE@ ( -- addr ) r@ inline ; \ The address of the data that follows the call to this word.
: INLINE+ ( n -- ) r> + >r inline ; \ Return n bytes further on.
: INLINE> ( -- addr ) r> inline ; \ Take the return address, which is that of the data after the call.
: >INLINE ( addr -- ) >r inline ; \ Put a return address back.
: (($")) ( -- $text ) r> dup dup $size + >r inline ; \ Take the string that follows the call to this word.
: LIT ( -- x ) inline@ @ cell inline+ ; \ Push the cell that follows in the code.

$4E75 constant RTS-CODE ( -- n ) \ The opcode of RTS.
$4EB9 constant JSR-CODE ( -- n ) \ The opcode of JSR to a long address.
$4EAC constant JSR+ORG-CODE ( -- n ) \ The opcode of JSR through A4.
$4EAB constant JSR+64K-CODE ( -- n ) \ The opcode of JSR through A3.
$6100 constant BSR-CODE ( -- n ) \ The opcode of BSR.
