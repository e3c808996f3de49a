\ Arrays of bytes, words and cells on the heap.

include? task-obj_object jo:obj_object
anew TASK-OBJ_ARRAY ( -- ) \ Marks this file.

method ?NEW: ( #items -- addr | 0 ) \ FREE: the object, then allocate zeroed items; OB.ELMNTS takes #elements #dimensions.
method NEW: ( #items -- ) \ Like ?NEW:, but aborts for lack of memory.
method FREE: ( -- ) \ Give the items back.
method EXTEND: ( n -- ) \ Make room for n more items or elements.
method AT: ( index -- x ) \ Fetch an item.
method TO: ( x index -- ) \ Store an item.
method +TO: ( n index -- ) \ Add to an item.
method FILL: ( x -- ) \ Set every item.
method EMPTY: ( -- ) \ Count no element as in use.
method STUFF: ( xn .. x1 n -- ) \ Store n items; the top one goes first.
method }STUFF: ( x1 .. xn -- ) \ Store the values since STUFF{, making room if need be.
method INDEXOF: ( x -- index true | false ) \ Find the first item that equals x.
method LIMIT: ( -- n ) \ How many items there is room for.
method SIZE: ( -- n ) \ How many items are in use.
method MANY: ( -- n ) \ How many elements are in use.
method DATA.ADDR: ( -- addr ) \ Where the items are.
method WIDTH: ( -- n ) \ The bytes in an item.
method SET.WIDTH: ( n -- ) \ Make items 1, 2 or 4 bytes wide, before NEW:.
method RANGE: ( index -- ) \ Abort if there is no such item.
method DO.RANGE: ( flag -- ) \ Turn the checking of indices on or off.
method USE.DICT: ( flag -- ) \ Make a NEW: while loading take dictionary space, which passes into the executable.
method EXEC: ( ... index -- ... ) \ Run the token in an item.

variable IF-RANGE-CHECK ( -- addr ) \ Holds true if arrays made from now on check their indices.
variable OB-IF-CHECK-BIND ( -- addr ) \ Accepted; a late-bound send always checks its object.
: RUN.SAFER ( -- ) if-range-check on ; \ Have new arrays check their indices, as at first.
: RUN.FASTER ( -- ) if-range-check off ; \ Have new arrays trust their indices.
run.safer

variable STUFF{-DEPTH ( -- addr ) \ Holds the depth of the stack at STUFF{.
: STUFF{ ( -- ) depth stuff{-depth ! ; \ Start a list of values for }STUFF:.
: STUFF.DEPTH ( -- n ) depth stuff{-depth @ - ; \ How many values have come since STUFF{.
: <NEW:ERROR> ( addr | 0 -- ) mm-required drop ; \ Abort unless an allocation worked.

:class OB.BARRAY ( "name" -- ) <super object \ Define an array of unsigned bytes.
iv.long IV-#CELLS ( -- n ) \ How many items the current array has room for.
iv.long IV-PNTR ( -- addr ) \ Where the items of the current array are.
iv.ushort IV-WIDTH ( -- n ) \ The bytes in an item of the current array.
iv.short IV-RANGE-CHECK? ( -- flag ) \ True if the current array checks its indices.
iv.short IV-USE-DICT ( -- flag ) \ True if the current array is to take dictionary space.
private
iv.short iv-on-heap ( -- flag )

: out-of-range ( index -- ) . " RANGE: ARRAY" " Index out of range" er_fatal er.report ;
: check-index ( index -- index ) iv-range-check? if dup iv-#cells u< 0= if dup out-of-range then then ;
: item-address ( index -- addr ) iv-width * iv-pntr + ;
: allocate-items ( #items -- addr | 0 )
  dup $1FFFFFFF u> if drop 0 exit then  iv-width * 1 max
  loading? if iv-use-dict if new-block (new-data)  false iv=> iv-on-heap exit then then
  mm.zalloc?  true iv=> iv-on-heap ;
: release-items ( -- ) iv-pntr iv-on-heap and ?dup if mm.free then  0 iv=> iv-pntr  0 iv=> iv-#cells ;
public
: <RANGE:> ( index -- ) dup iv-#cells u< if drop else out-of-range then ; \ RANGE: for the current array.
: AT.SELF ( index -- x ) \ AT: for the current array.
  check-index  iv-width 4 = if cells iv-pntr + @ exit then
  iv-width 2 = if 2* iv-pntr + w@ else iv-pntr + c@ then ;
: TO.SELF ( x index -- ) \ TO: for the current array.
  check-index  iv-width 4 = if cells iv-pntr + ! exit then
  iv-width 2 = if 2* iv-pntr + w! else iv-pntr + c! then ;
private
: index-among ( x #items -- index | -1 ) 0 do dup i at.self = if drop i return then loop drop -1 ;
: found-index ( index | -1 -- index true | false ) dup 0< if drop false else true then ;
: .object-title ( -- ) cr name: self cr ;
: store-items ( x1 .. xn n -- ) begin dup 0> while 1- tuck to.self repeat drop ;
public
  :m init: 1 iv=> iv-width  if-range-check @ iv=> iv-range-check? ;m
  :m width: iv-width ;m
  :m set.width:
    dup 1 2 within? over 4 = or 0= if " SET.WIDTH:" " Illegal array width" er_fatal er.report then
    iv=> iv-width ;m
  :m range: <range:> ;m
  :m do.range: 0= 0= iv=> iv-range-check? ;m
  :m use.dict: 0= 0= iv=> iv-use-dict ;m
  :m data.addr: iv-pntr ;m
  :m limit: iv-#cells ;m
  :m size: iv-#cells ;m
  :m many: iv-#cells ;m
  :m at: at.self ;m
  :m to: to.self ;m
  :m +to: tuck at.self + swap to.self ;m
  :m fill: iv-#cells 0 do dup i to.self loop drop ;m
  :m clear: iv-pntr iv-#cells iv-width * erase ;m
  :m empty: ;m
  :m free: release-items  self empty: [] ;m
  :m ?new: >r self free: []  r@ allocate-items dup iv=> iv-pntr  dup 0= 0= r> and iv=> iv-#cells ;m
  :m new: self ?new: [] <new:error> ;m
  :m extend:
    iv-on-heap >r  iv-#cells +  dup allocate-items mm-required
    iv-pntr over 3 pick iv-#cells min iv-width * move
    iv-pntr r> and ?dup if mm.free then  iv=> iv-pntr  iv=> iv-#cells ;m
  :m stuff: 0 do i to.self loop ;m
  :m }stuff: stuff.depth dup iv-#cells > if dup self new: [] then store-items ;m
  :m indexof: iv-#cells index-among found-index ;m
  :m print: .object-title  self size: [] 0 do i . i at.self . cr loop ;m
  ;class

:class OB.WARRAY ( "name" -- ) <super ob.barray \ Define an array of unsigned 16-bit words.
  :m init: init: super  2 iv=> iv-width ;m
  ;class

:class OB.ARRAY ( "name" -- ) <super ob.barray \ Define an array of cells.
  :m init: init: super  cell iv=> iv-width ;m
  :m exec: at.self execute ;m
  ;class
