\ Structures laid out as C lays them, and access to their members.
\ The body of a structure holds its size, then the distance to the name of its last member.
\ The body of a member holds its offset, then its size: negative if it is signed or an APTR.

variable OB-STATE ( -- addr ) \ Holds OB_DEF_STRUCT or OB_DEF_CLASS while one is being defined, else 0.
variable OB-CURRENT-CLASS ( -- addr ) \ Holds the body of the structure or class being defined.
variable SIGNED-MEMBERS ( -- addr ) \ Holds true if fetches compiled from now on extend the sign of BYTE and SHORT.
signed-members on
1 constant OB_DEF_CLASS ( -- n ) \ In OB-STATE: a class is being defined.
2 constant OB_DEF_STRUCT ( -- n ) \ In OB-STATE: a structure is being defined.
4 constant OB_OFFSET_SIZE ( -- n ) \ The bytes that a member's body gives to its offset.

: OB.OFFSET@ ( member -- offset ) @ ; \ The offset in a member's body.
: OB.SIZE@ ( member -- size ) cell+ @ ; \ The size in a member's body; negative if it is signed.
: OB.OFFSET, ( offset -- ) , ; \ Lay a member's offset.
: OB.SIZE, ( size -- ) , ; \ Lay a member's size.
: OB.STATS ( member -- offset size ) dup ob.offset@ swap ob.size@ ; \ Both cells of a member's body.
: OB.FINDIT ( "name" -- body ) \ The body of the next word, which must be a structure, class or member.
  (parse-find) drop  dup created? 0= if
    fail" a structure or a member must follow, and this word is neither"
  then >body ;
: OB.STATS? ( "member" -- offset size ) ob.findit ob.stats ; \ The offset and size of the next word.
: SIZEOF() ( "structure" -- n ) ob.findit @ [compile] literal ; immediate \ The size of a structure or class.

private
: size-so-far ( -- addr )
  ob-current-class @ dup 0= if fail" no structure is being defined" then ;
: acts-as-member ( -- ) immediate does> ob.offset@ [compile] literal ;
: check-in-structure ( -- )
  ob-state @ ob_def_struct - if fail" this word works only between :STRUCT and ;STRUCT" then ;
public

: OB.MAKE.MEMBER ( size -- ) \ Lay the body of a member that comes next in the current structure.
  size-so-far @  over 1 and 0= if even-up then
  dup ob.offset,  over ob.size,  swap abs + size-so-far ! ;
: OB.MEMBER ( size "name" -- ) create ob.make.member acts-as-member ; \ Define a member, which gives its offset.
: <:STRUCT> ( body "name" -- ) @ create zeros, ; \ Define a zeroed instance of a structure.

private
: acts-as-structure ( -- ) does> <:struct> ;
public

: :STRUCT ( "name" -- ) \ Start a structure. Its name will define instances.
  ob-state @ if " the structure or class before this one was never ended" count (warn) then
  create  here ob-current-class !  0 , 0 ,  acts-as-structure  ob_def_struct ob-state ! ;
: ;STRUCT ( -- ) \ End a structure, and make its size even.
  check-in-structure  ob-state off
  size-so-far  dup @ even-up over !  (last) @ over - swap cell+ ! ;

: BYTES ( n "name" -- ) check-in-structure ob.member ; \ Define a member of n bytes.
: BYTE ( "name" -- ) -1 bytes ; \ Define a signed 8-bit member.
: UBYTE ( "name" -- ) 1 bytes ; \ Define an unsigned 8-bit member.
: SHORT ( "name" -- ) -2 bytes ; \ Define a signed 16-bit member.
: USHORT ( "name" -- ) 2 bytes ; \ Define an unsigned 16-bit member.
: LONG ( "name" -- ) 4 bytes ; \ Define a 32-bit member.
: ULONG ( "name" -- ) 4 bytes ; \ Define a 32-bit member.
: RPTR ( "name" -- ) 4 bytes ; \ Define a member that holds a Forth address.
: APTR ( "name" -- ) -4 bytes ; \ Define a member that holds a system address.
: STRUCT ( "structure" "name" -- ) ob.findit @ bytes ; \ Define a member that is a whole structure.

: UNION{ ( -- start end ) size-so-far @ dup ; \ Start the first arm of a union.
: }UNION{ ( start end -- start end' ) size-so-far @ max  over size-so-far ! ; \ Start the next arm of a union.
: }UNION ( start end -- ) }union{ size-so-far ! drop ; \ End a union; the next member follows its longest arm.

private
: signed-w@ ( addr -- n ) w@ 16 +shift 16 (ashift-right) inline ;
: signed-c@ ( addr -- n ) c@ 24 +shift 24 (ashift-right) inline ;
: odd-member ( -- xt )
  loading? if fail" only a member of 1, 2 or 4 bytes can be fetched or stored; use .. for its address" then
  ' abort ;
: storer ( size -- xt )
  abs dup 4 = if drop ' ! exit then  dup 2 = if drop ' w! exit then  1 = if ' c! else odd-member then ;
: fetcher ( size -- xt )
  dup -2 = if drop ' signed-w@ exit then  dup -1 = if drop ' signed-c@ exit then
  abs dup 4 = if drop ' @ exit then  dup 2 = if drop ' w@ exit then  1 = if ' c@ else odd-member then ;
: add-offset ( addr offset -- addr' ) ?dup if [compile] literal ' + now-or-later then ;
public

: @BYTES ( addr size -- x ) fetcher execute ; \ Fetch a value of 1, 2 or 4 bytes; signed if the size is negative.
: !BYTES ( x addr size -- ) storer execute ; \ Store a value of 1, 2 or 4 bytes.
: COMPILE+@BYTES ( offset size -- ) \ Compile a fetch from that far past an address.
  compiling? signed-members @ 0= and if abs then  fetcher >r add-offset r> now-or-later ;
: COMPILE+!BYTES ( offset size -- ) storer >r add-offset r> now-or-later ; \ Compile a store that far past an address.

: .. ( addr "member" -- addr' ) ob.stats? drop add-offset ; immediate \ The address of a member.
: ..@ ( addr "member" -- x ) ob.stats? compile+@bytes ; immediate \ Fetch a member.
: ..! ( x addr "member" -- ) ob.stats? compile+!bytes ; immediate \ Store a member.
: S@ ( addr "member" -- x ) [compile] ..@ ; immediate \ Fetch a member; pointers need no conversion.
: S! ( x addr "member" -- ) [compile] ..! ; immediate \ Store a member; pointers need no conversion.

: RECARRAY ( n size "name" -- ) \ Define n zeroed records; the name turns an index into an address.
  create dup , * zeros, does> tuck @ * + cell+ ;
: ARRAYOF ( n "structure" "name" -- ) ob.findit @ recarray ; \ Define n structures; the name turns an index into an address.

: | ( a b -- c ) or inline ; \ Bitwise or, as the include files write it.
: << ( x n -- y ) ashift ; \ Shift left, as the include files write it.
