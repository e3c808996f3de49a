\ Memory in pairs of cells, at odd addresses and in blocks.

: D@ ( addr -- d ) dup cell+ @ swap @ ; \ Fetch a double; its top cell has the lower address.
: D! ( d addr -- ) tuck ! cell+ ! ; \ Store a double; its top cell goes to the lower address.
: 2@ ( addr -- a b ) d@ ; \ The same as D@.
: 2! ( a b addr -- ) d! ; \ The same as D!.
: TOGGLE ( addr mask -- ) over c@ xor swap c! ; \ Invert the bits of mask in a byte.
: IF>ABS ( addr -- addr ) inline ; \ Does nothing: addresses are absolute already.
: IF>REL ( addr -- addr ) inline ; \ Does nothing: addresses are absolute already.

private
\ While loading, a cell is moved whole so that an address in it stays one.
variable aligned-cell ( -- addr )
public
: ODDW@ ( addr -- u ) count 8 +shift swap c@ or ; \ Like W@, at any address.
: ODDW! ( x addr -- ) 2dup 1+ c!  swap 8 -shift swap c! ; \ Like W!, at any address.
: ODD@ ( addr -- x ) \ Like @, at any address.
  loading? if aligned-cell cell move aligned-cell @ else dup oddw@ 16 +shift swap 2+ oddw@ or then ;
: ODD! ( x addr -- ) \ Like !, at any address.
  loading? if swap aligned-cell !  aligned-cell swap cell move
  else 2dup 2+ oddw!  swap 16 -shift swap oddw! then ;
: ODDD@ ( addr -- d ) dup cell+ odd@ swap odd@ ; \ Like D@, at any address.
: ODDD! ( d addr -- ) tuck odd! cell+ odd! ; \ Like D!, at any address.
: X@ ( addr n -- x1 .. xn ) dup>r cells + r> 0 do cell- dup odd@ swap loop drop ; \ Fetch n cells; the top one comes from addr.
: X! ( x1 .. xn addr n -- ) 0 do tuck odd! cell+ loop drop ; \ Store n cells; the top one goes to addr.

: CMOVE> ( from to n -- ) \ Copy n bytes, highest first.
  >r 2dup - r@ u< if
    begin r@ 0> while r> 1- >r  over r@ + c@  over r@ + c! repeat 2drop rdrop
  else r> move then ;
: WMOVE ( from to n -- ) 2* cmove ; \ Copy n 16-bit words, lowest first.
: BMOVE ( from to n -- ) cmove ; \ The same as CMOVE.
: PAD100 ( -- addr ) pad 100 + ; \ Scratch space, 100 bytes above PAD.
