\ Classes and objects.
\ An object's first cell is the tag of its class: a small number, so that an object keeps no method
\ alive. A class gets its tag when the source first makes an instance of it. Only an object whose
\ class was chosen at run time points at the class, from the cell before it.

include? task-er.report jo:er.report
include? task-obj_stack jo:obj_stack
anew TASK-OBJ_MAIN ( -- ) \ Marks this file.

private
\ A class's body starts as a structure's does.
: class>tag ( class -- addr ) 8 + ;
: class>super ( class -- addr ) 12 + ;
\ A list of entries: link, selector number, value.
: class>entries ( class -- addr ) 16 + ;
\ A list of embedded objects: link, offset, class, name.
: class>parts ( class -- addr ) 20 + ;
\ A word ( tag object -- ) that sets up zeroed memory as an instance.
: class>builder ( class -- addr ) 24 + ;
28 constant class-bytes ( -- n )
-1 constant untagged-class ( -- tag )

\ Selector numbers. The first two look up facts about a class instead of methods.
0 constant class-name-selector ( -- n )
1 constant class-size-selector ( -- n )
2 constant init-selector ( -- n )

1024 constant max-classes ( -- n )
create all-classes ( -- addr ) max-classes cells allot
variable #classes ( -- addr )
variable #class-tags ( -- addr )
1 #class-tags !
\ A list of the objects in the dictionary: link, object, name. Only NAME: and its kin keep it.
variable object-names ( -- addr )

: new-node ( list -- ) (new-data) here over @ , swap ! ;
: nth-class ( n -- class ) cells all-classes + @ ;
: forget-class ( -- ) -1 #classes +! ;
: forget-object-name ( -- ) object-names @ @ object-names ! ;
: name-text, ( nfa -- $name ) (new-data) here swap nfacount text, ;

: class-entry ( class selector# -- x | 0 )
  >r begin dup while
    dup class>entries begin @ dup while
      dup cell+ @ r@ = if nip 8 + @ rdrop exit then
    repeat drop  class>super @
  repeat rdrop ;
: add-class-entry ( x selector# -- ) ob-current-class @ class>entries new-node , , ;
: tag-of-class ( class -- tag )
  class>tag dup @ 0= if #class-tags @ over !  1 #class-tags +! then @ ;
: class-with-tag ( tag -- class | 0 )
  dup if #classes @ 0 do i nth-class 2dup class>tag @ = if nip return then drop loop then drop 0 ;

: object-name-node ( object -- node | 0 )
  object-names begin @ dup while 2dup cell+ @ = until then nip ;
: name-object ( $name object -- )
  loading? if
    dup (user-area) within? if ['] forget-object-name when-forgotten  object-names new-node , , (new-data) exit then
  then cell+ ! ;

: acts-as-part ( -- ) immediate does> ob.offset@ [compile] literal ['] os+ now-or-later ;
: make-part ( class "name" -- )
  create dup @ ob.make.member  here 8 - @ swap dup , acts-as-part
  dup tag-of-class drop  (last) @ name-text,
  ob-current-class @ class>parts new-node  rot , swap , , ;
: make-object ( class "name" -- )
  create here over @ zeros,  (last) @ name-text, over name-object
  >r dup tag-of-class r> rot class>builder @ execute ;
: make-instance ( class "name" -- )
  dup class>builder @ 0= if fail" a class cannot have instances before its ;CLASS" then
  ob-state @ ob_def_class = if make-part else make-object then ;
: acts-as-class ( -- )
  does> has-dictionary? if
    loading? if make-instance else fail" only the cross compiler can make a named object" then
  else drop then ;
: parse-class ( "name" -- class )
  (parse-find) drop  dup ['] acts-as-class made-by? 0= if fail" the name of a class must follow" then >body ;
: class-being-defined ( -- class )
  ob-state @ ob_def_class - if fail" this word works only between :CLASS and ;CLASS" then ob-current-class @ ;
: .class-name ( class -- ) class-name-selector class-entry $type ;

\ Starts a definition called CLASS/name, which is how maps and messages show it.
: open-class-code ( addr n -- xt )
  pad lplace  ob-current-class @ class-name-selector class-entry here $move
  " /" count here $append  pad count here $append  ((create)) (nameless) here ;
: build-part, ( part -- )
  cell+ dup @ swap cell+ dup @ swap cell+ @ [compile] literal
  swap [compile] literal compile os+ compile tuck compile name-object
  dup class>tag @ [compile] literal compile swap  class>builder @ calladr, ;
: build-parts, ( part | 0 -- ) ?dup if dup @ recurse build-part, then ;
: builder, ( class -- )
  >r " NEW" count open-class-code r@ class>builder !  !csp
  compile enter-object compile current.object compile !
  r@ class>parts @ build-parts,  r> init-selector class-entry ?dup if calladr, then
  compile leave-object [compile] ; ;
public

: :CLASS ( "name" -- ) \ Start a class. Its name will define objects.
  ob-state @ if fail" the class or structure before this one was never ended" then
  #classes @ max-classes = if fail" a program cannot have more than 1024 classes" then
  create here class-bytes zeros, acts-as-class
  dup ob-current-class !  cell over !  ob_def_class ob-state !
  #classes @ cells all-classes + !  1 #classes +!  ['] forget-class when-forgotten
  (last) @ name-text, class-name-selector add-class-entry ;
: <SUPER ( "class" -- ) \ Inherit the variables and methods of a class.
  class-being-defined >r  parse-class
  r@ @ cell - over class>builder @ 0= or if fail" <SUPER must come first in a class, and name a finished one" then
  dup r@ class>super !  dup class>parts @ r@ class>parts !  @ r> ! ;
: ;CLASS ( -- ) \ End a class.
  class-being-defined  compiling? if fail" this class ends inside a method; is a ;M missing?" then
  dup @ even-up 8 max  2dup swap !  class-size-selector add-class-entry  builder,  ob-state off ; immediate

: 'P ( "name" -- addr ) ob.findit [compile] literal ; immediate \ The body of a class or other CREATE word.
: INHERITANCE.OF ( "class" -- ) \ Print the ancestors of a class.
  parse-class cr begin class>super @ ?dup while dup .class-name 2 spaces repeat cr ;
