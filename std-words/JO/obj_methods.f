\ Declaring and defining methods.

include? task-obj_binding jo:obj_binding
anew TASK-OBJ_METHODS ( -- ) \ Marks this file.

private
\ The names of the selectors, by number.
create selector-names ( -- addr ) max-selectors cells allot
variable in-method ( -- addr )
: acts-as-message ( -- ) immediate does> @ send-message ;
: message? ( xt -- flag ) ['] acts-as-message made-by? ;
: parse-selector ( "name" -- selector )
  (parse-find) drop  dup message? 0= if fail" this name has not been declared with METHOD" then >body @ ;
: selector-name ( selector# -- addr ) cells selector-names + ;
: .selector ( selector# -- ) dup init-selector - 4 .r space selector-name @ id. ;
: defining-class ( class selector# -- class' )
  >r begin dup r@ class-entry over class>super @ r@ class-entry = while class>super @ repeat rdrop ;
public

: (METHOD) ( "name" -- ) \ Declare a message, even if the name is taken.
  create here 0 , acts-as-message  new-selector tuck swap !  (last) @ swap @ selector-name ! ;
: METHOD ( "name" -- ) \ Declare a message, unless it is declared already.
  bl seek-text >in @  bl word find if message? else drop false then
  if drop else >in ! (method) then ;
: :M ( "message" -- ) \ Start the method that this class runs for a message.
  class-being-defined drop  compiling? if fail" a method starts inside another; is a ;M missing?" then
  parse-selector @  0 over add-class-entry  here cell- >r (new-data)
  selector-name @ nfacount open-class-code r> !  !csp  in-method on ; immediate
: ;M ( -- ) in-method @ 0= if fail" ;M needs a :M" then  in-method off [compile] ; ; immediate \ End a method.
method INIT: ( -- ) \ Sets a new object up; sent when it is made.

variable MRESET-WARN ( -- addr ) \ No effect.
: MRESET ( "name" -- ) bl word drop ; \ Skips a name: forgetting a message needs no preparation.
: OB.INIT ( -- ) os.sp! ; \ Empty the object stack. Objects work without it.
: OB.TERM ( -- ) ; \ Does nothing: ODE holds nothing to give back.
: ALL.METHODS ( -- ) cr #selectors @ init-selector do i .selector cr loop ; \ Print every message.
: METHODS.OF ( "class" -- ) \ Print the methods of a class, and the class that defines each.
  parse-class cr  init-selector #selectors @ 1- -do
    dup i class-entry if i .selector  15 i selector-name @ nfacount nip - 1 max spaces
      dup i defining-class .class-name cr then
  1 -loop drop ;
