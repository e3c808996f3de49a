\ Tables that grow by rows, called elements, and the lists made from them.

include? task-obj_array jo:obj_array
anew TASK-ELMNTS ( -- ) \ Marks this file.

method DIMENSION: ( -- n ) \ How many values an element has.
method MAX.ELEMENTS: ( -- n ) \ How many elements there is room for.
method SET.MANY: ( n -- ) \ Count n elements as in use.
method ED2I: ( element dimension -- index ) \ The index of an item.
method I2ED: ( index -- element dimension ) \ The place of an item.
method I2ADDR: ( index -- addr ) \ The address of an item.
method ED.AT: ( element dimension -- x ) \ Fetch one value of an element.
method ED.TO: ( x element dimension -- ) \ Store one value of an element.
method FILL.DIM: ( x dimension -- ) \ Set that value of every element in use.
method ADD: ( x1 .. xn -- ) \ Add an element at the end.
method INSERT: ( x1 .. xn element -- ) \ Add an element in front of another.
method REMOVE: ( element -- ) \ Take an element out.
method CHOP: ( element n -- ) \ Take n elements out.
method SPLIT: ( element n -- ) \ Move an element and those after it up by n.
method SMEAR: ( element n -- ) \ Copy an element over the n after it.
method STRETCH: ( element n -- ) \ Insert n copies of an element.
method MOVE: ( from to n -- ) \ Copy n elements within the object.
method COPY: ( from to n object -- ) \ Copy n elements into another object; an OB.STRING takes just another, and copies its text.
method CHECK.OVER: ( n -- flag ) \ True if there is no room for n more elements.
method CHECK.UNDER: ( n -- flag ) \ True if fewer than n elements are in use.
method DO: ( xt -- ) \ Pass the values of each element to a word.
method RESET: ( -- ) \ Put the cursor on the first element.
method GOTO: ( element -- ) \ Put the cursor on an element.
method WHERE: ( -- element ) \ The cursor.
method FOREWARD: ( -- ) \ Move the cursor on by one.
method BACKWARD: ( -- ) \ Move the cursor back by one.
method MANYLEFT: ( -- n ) \ How many elements lie from the cursor on.
method CURRENT: ( -- x1 .. xn ) \ The element at the cursor.
method NEXT: ( -- x1 .. xn ) \ The element at the cursor, which moves on.
method NEXTWRAP: ( -- x1 .. xn ) \ Like NEXT:, but starts again after the last.
method FIRST: ( -- x1 .. xn ) \ The first element; the cursor goes behind it.
method LAST: ( -- x1 .. xn ) \ The last element; the cursor goes behind it.
method PRINT.ELEMENT: ( element -- ) \ Print one row.
method PRINT.DIMENSION: ( dimension -- ) \ Print one column.
method DUMP.ELEMENT: ( element -- ) \ Print source that adds an element.
method DUMP.SOURCE: ( -- ) \ Print source that fills the object again.

:class OB.ELMNTS ( "name" -- ) <super ob.array \ Define a table of elements, each of the same number of values.
iv.long IV-DIMENSION ( -- n ) \ How many values an element of the current table has.
iv.long IV-#ELEMENTS ( -- n ) \ How many elements the current table has room for.
iv.long IV-MANY ( -- n ) \ How many elements of the current table are in use.
iv.long IV-CURRENT ( -- element ) \ The cursor of the current table.

private
: element-address ( element -- addr ) iv-dimension * item-address ;
: check-elements ( element n limit -- )
  >r 2dup or 0< -rot + r> > or if " OB.ELMNTS" " Element out of range" er_fatal er.report then ;
: element-in-use ( element -- element ) dup 1 iv-many check-elements ;
: room-for-element ( -- element ) iv-many dup 1 iv-#elements check-elements  1 iv+> iv-many ;
: step-cursor ( -- element ) iv-current element-in-use  1 iv+> iv-current ;
: wrap-cursor ( -- ) iv-current iv-many >= if 0 iv=> iv-current then ;
\ Both give the bounds of a DO loop over items. A column's loop steps by IV-DIMENSION.
: row-items ( element -- limit start ) iv-dimension * iv-dimension cnt>range ;
: column-items ( dimension -- limit start ) iv-many iv-dimension * swap ;
: .send ( $message -- ) space $type space name: self cr ;
: dump-elements ( -- ) " new:" .send  iv-many 0 do i self dump.element: [] loop cr ;
public
  :m reset: 0 iv=> iv-current ;m
  :m empty: 0 iv=> iv-many  reset: self ;m
  :m clear: clear: super  empty: self ;m
  :m free: free: super  0 iv=> iv-#elements  0 iv=> iv-dimension ;m
  :m ?new: 2dup * ?new: super dup>r if iv=> iv-dimension iv=> iv-#elements else 2drop then r> ;m
  :m extend: dup iv-dimension * extend: super  iv+> iv-#elements ;m
  :m dimension: iv-dimension ;m
  :m max.elements: iv-#elements ;m
  :m many: iv-many ;m
  :m size: iv-many iv-dimension * ;m
  :m set.many: 0 over iv-#elements check-elements iv=> iv-many ;m
  :m indexof: size: self index-among found-index ;m

  :m ed2i: swap iv-dimension * + ;m
  :m i2ed: iv-dimension /mod swap ;m
  :m i2addr: item-address ;m
  :m ed.at: ed2i: self at.self ;m
  :m ed.to: ed2i: self to.self ;m
  :m get: row-items do i at.self loop ;m
  :m put: row-items swap 1- -do i to.self 1 -loop ;m
  :m add: room-for-element put: self ;m
  :m fill.dim: column-items do dup i to.self iv-dimension +loop drop ;m
  :m do: locals{ action -- } iv-many 0 do i get: self action execute loop ;m
  :m }stuff:
    stuff.depth >r  r@ iv-#cells > if r@ iv-dimension 1 max tuck + 1- over / swap ?new: self <new:error> then
    r@ store-items  r> iv-dimension / iv=> iv-many  reset: self ;m

  :m goto: iv=> iv-current ;m
  :m where: iv-current ;m
  :m foreward: 1 iv+> iv-current ;m
  :m backward: -1 iv+> iv-current ;m
  :m manyleft: iv-many iv-current - ;m
  :m current: iv-current element-in-use get: self ;m
  :m next: step-cursor get: self ;m
  :m nextwrap: wrap-cursor next: self wrap-cursor ;m
  :m first: reset: self next: self ;m
  :m last: iv-many 1- goto: self next: self ;m

  :m check.over: iv-many + iv-#elements > ;m
  :m check.under: iv-many > ;m
  :m move:
    >r over r@ iv-#elements check-elements  dup r@ iv-#elements check-elements
    swap element-address swap element-address r> iv-dimension * iv-width * move ;m
  :m split:
    over 0 iv-many check-elements  iv-many over iv-#elements check-elements
    over iv-current < if dup iv+> iv-current then
    >r dup r@ + iv-many 2 pick - move: self  r> iv+> iv-many ;m
  :m smear: 0 do dup dup i + 1+ 1 move: self loop drop ;m
  :m stretch: 2dup split: self smear: self ;m
  :m insert: dup 1 split: self put: self ;m
  :m chop:
    2dup iv-many check-elements  over iv-current < if over iv-current 2 pick - max iv=> iv-current then
    dup>r over + swap iv-many 2 pick - move: self  r> negate iv+> iv-many ;m
  :m remove: 1 chop: self ;m
  :m copy: swap 0 do dup>r over i + >r 2 pick i + get: self r> r> put: [] loop drop 2drop ;m

  :m print.element: row-items do i at.self 7 .r space loop ;m
  :m print.dimension: cr column-items do i iv-dimension / .  i at.self 8 .r cr iv-dimension +loop ;m
  :m print:
    .object-title ." ELMT\DIM " iv-dimension 0 do i 8 .r loop cr
    iv-many 0= if ."   No Data!!" cr then
    iv-many 0 do i 6 .r 4 spaces i self print.element: [] cr loop ;m
  :m dump.element: self print.element: [] " add:" .send ;m
  :m dump.source: cr tab iv-#elements . iv-dimension . dump-elements ;m
  ;class

method DELETE: ( x -- ) \ Remove the first element that equals x, if there is one.
method 0STUFF: ( 0 x1 .. xn -- ) \ Make the list hold the values above the zero.
: 0DEPTH ( 0 x1 .. xn -- 0 x1 .. xn n ) \ How many items lie above the topmost zero, or -1.
  depth 0 do i pick 0= if i return then loop -1 ;

\ A list repeats the methods that move whole elements, because here their stack effects are fixed.
:class OB.LIST ( "name" -- ) <super ob.elmnts \ Define a list of single values.
private
: store-list ( x1 .. xn n -- ) dup iv-#cells > if dup self new: [] then  dup iv=> iv-many store-items ;
public
  :m ?new: 1 ?new: super ;m
  :m get: at.self ;m
  :m put: to.self ;m
  :m add: room-for-element to.self ;m
  :m insert: dup 1 split: self to.self ;m
  :m current: iv-current element-in-use at.self ;m
  :m next: step-cursor at.self ;m
  :m nextwrap: wrap-cursor next: self wrap-cursor ;m
  :m first: reset: self next: self ;m
  :m last: iv-many 1- goto: self next: self ;m
  :m delete: iv-many index-among dup 0< if drop else remove: self then ;m
  :m }stuff: stuff.depth store-list ;m
  :m 0stuff: 0depth dup 0< if " 0STUFF:" " No zero under the values" er_fatal er.report then store-list drop ;m
  :m dump.source: cr tab iv-#elements . dump-elements ;m
  ;class

method FREEALL: ( -- ) \ Send FREE: to each object in the list.
method ?INSTANTIATE: ( class-xt n -- class | 0 ) \ Fill the list with n new objects on the heap.
method DEINSTANTIATE: ( -- ) \ DEINSTANTIATE each object in the list, then FREE: the list.

:class OB.OBJLIST ( "name" -- ) <super ob.list \ Define a list of objects.
  :m print.element: at.self dup name: [] 4 spaces .class: [] ;m
  :m dump.element: tab at.self name: [] " add:" .send ;m
  :m freeall: iv-many 0 do i at.self free: [] loop ;m
  :m deinstantiate: iv-many 0 do i at.self deinstantiate loop  free: self ;m
  :m ?instantiate:
    swap >body locals{ wanted class -- }  wanted ?new: self 0= if 0 exit then
    begin iv-many wanted < while class <?instantiate> ?dup while add: self repeat then
    iv-many wanted < if deinstantiate: self 0 else class then ;m
  ;class
