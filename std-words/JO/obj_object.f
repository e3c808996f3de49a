\ The root class, objects on the heap, and OB.INT.

include? task-obj_ivars jo:obj_ivars
include? task-ajf_mm jo:ajf_mm
include? task-double_list jo:double_list
anew TASK-OBJ_OBJECT ( -- ) \ Marks this file.

method ADDRESS: ( -- object ) \ The object itself.
method SPACE: ( -- n ) \ The size of the object in bytes.
method DUMP: ( -- ) \ Print the bytes of the object.
method NAME: ( -- ) \ Print the name of the object.
method PUT.NAME: ( $name -- ) \ Give the object another name to print; the string is not copied.
method GET.NAME: ( -- $name ) \ The name of the object.
method .CLASS: ( -- ) \ Print the name of the object's class.

:class OBJECT ( "name" -- ) \ Define an object of the class from which all others come.
iv.long IV-NAME ( -- $name | 0 ) \ The name of the current object, unless that is its name in the source.
  :m init: ;m
  :m address: self ;m
  :m space: self class-sizes late-entry ;m
  :m dump: self space: self dump ;m
  :m put.name: iv=> iv-name ;m
  :m get.name: iv-name dup 0= if drop self object-name-node dup if 8 + @ else drop " ???" then then ;m
  :m name: get.name: self $type ;m
  :m .class: self class-names late-entry $type ;m
  ;class

: OS.DUMP ( -- ) \ Print the names of the current object and those that OS.PUSH has covered.
  >newline ." Object Stack --------" cr
  0 os.depth -do i os.pick ob.valid? if 4 spaces i os.pick name: [] cr then 1 -loop ;
: OB.REPORT.ERROR ( $place $message level -- ) os.dump er.report ; \ ER.REPORT, after naming the current object.

variable DYNOBJ-COUNT ( -- addr ) \ Holds the number in the name of the newest dynamic object.
private
\ Before a dynamic object lie a list node, its name and, if it has no tag, its class.
20 constant dynamic-header ( -- n )
: dynamic-name ( node -- $name ) 8 + ;
DoubleList dynamic-objects ( -- list )
: forget-dynamic-objects ( -- ) dynamic-objects dll.newlist  dynobj-count off ;
forget-dynamic-objects
' forget-dynamic-objects at-prepare

: number-dynamic-name ( $name -- )
  " DYN000" over $move  1 dynobj-count +!
  dynobj-count @  swap 4 + dup 2+ -do 10 /mod swap '0' + i c! 1 -loop drop ;
: allocate-object ( size -- object | 0 )
  dynamic-header + mm.zalloc? dup if
    dup dynamic-objects dll.add.tail  dup dynamic-name dup number-dynamic-name
    swap dynamic-header + tuck s! iv-name
  then ;
: instantiate, ( class -- object | 0 )
  >r r@ @ [compile] literal compile allocate-object compile dup [compile] if
  r@ tag-of-class [compile] literal compile over r> class>builder @ calladr, [compile] then ;
public

: <?INSTANTIATE> ( class -- object | 0 ) \ Make an object on the heap, given the body of its class.
  dup @ allocate-object dup if
    2dup cell- !  dup>r untagged-class swap rot class>builder @ execute r>
  else nip then ;
: <INSTANTIATE> ( class -- object ) <?instantiate> mm-required ; \ Like <?INSTANTIATE>, but aborts for lack of memory.
: ?INSTANTIATE ( "class" -- object | 0 ) \ Make an object on the heap.
  parse-class  compiling? if dup class>builder @ if instantiate, exit then then
  [compile] literal ['] <?instantiate> now-or-later ; immediate
: INSTANTIATE ( "class" -- object ) [compile] ?instantiate ['] mm-required now-or-later ; immediate \ Make an object on the heap, or abort.
: DEINSTANTIATE ( object -- ) dynamic-header - dup dll.remove mm.free ; \ Give back an object made on the heap.

private
: dynamic-object-named ( $name -- object | 0 )
  dynamic-objects dll.first begin dup dll.end? not while
    2dup dynamic-header + s@ iv-name count swap >r over c@ = swap count r> text=? and
    if nip dynamic-header + exit then dll.next
  repeat 2drop 0 ;
public
: OBJ.FIND.DYN ( $name -- object true | false ) dynamic-object-named dup if true then ; \ Find a dynamic object by name.
: 'O ( "name" -- object ) \ The dynamic object of that name.
  bl word dynamic-object-named  dup 0= if " 'O" " No such object" er_fatal er.report then ;
: OBJ.LIST.DYN ( -- ) \ Print the names of the dynamic objects.
  dynamic-objects dll.first begin dup dll.end? not while dup dynamic-header + name: [] cr dll.next repeat drop ;

method CLEAR: ( -- ) \ Set the contents to zero.
method GET: ( -- x | element -- x1 .. xn ) \ Fetch the value, or the values of an element.
method PUT: ( x -- | x1 .. xn element -- ) \ Store the value, or the values of an element.
method PRINT: ( -- ) \ Print the contents.
method +: ( n -- ) \ Add to the value.

:class OB.INT ( "name" -- ) <super object \ Define an object that holds one number.
iv.long IV-INT-DATA ( -- n ) \ The value of the current OB.INT.
  :m clear: 0 iv=> iv-int-data ;m
  :m init: clear: self ;m
  :m get: iv-int-data ;m
  :m put: iv=> iv-int-data ;m
  :m print: cr iv-int-data . cr ;m
  :m +: iv+> iv-int-data ;m
  ;class
