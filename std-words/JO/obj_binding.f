\ Sending messages. An early-bound send is a direct call. A late-bound one looks its class's tag up
\ in a table that belongs to the selector, so only such sends keep a table and its methods alive.

include? task-obj_main jo:obj_main
anew TASK-OBJ_BINDING ( -- ) \ Marks this file.

private
\ A selector is two cells of its own: its number, and its table in an executable.
2048 constant max-selectors ( -- n )
create all-selectors ( -- addr ) max-selectors cells allot
variable #selectors ( -- addr )
: nth-selector ( n -- selector ) cells all-selectors + @ ;
: forget-selector ( -- ) -1 #selectors +! ;
: new-selector ( -- selector )
  #selectors @ max-selectors = if fail" a program cannot have more than 2048 methods" then
  ['] forget-selector when-forgotten  here #selectors @ , 0 , (new-data)
  dup #selectors @ cells all-selectors + !  1 #selectors +! ;
new-selector constant class-names ( -- selector )
new-selector constant class-sizes ( -- selector )

: build-selector-table ( selector -- )
  #class-tags @ cells new-block  2dup swap cell+ !
  #classes @ 0 do
    i nth-class class>tag @ if
      over @ i nth-class swap class-entry  over i nth-class class>tag @ cells + !
    then
  loop 2drop ;
: build-selector-tables ( -- ) this-object off  #selectors @ 0 do i nth-selector build-selector-table loop ;
' build-selector-tables at-prepare

: tagged-entry ( tag selector -- x | 0 )
  over #class-tags @ u< 0= if 2drop 0 exit then
  loading? if @ swap class-with-tag swap class-entry else cell+ @ swap cells + @ then ;
: late-entry ( object selector -- x )
  over @ untagged-class = if swap cell- @ swap @ class-entry else swap @ swap tagged-entry then
  dup 0= if " []" " Not an object, or its class lacks this method" er_fatal er.report then ;
: send-late ( ... object selector -- ... ) over enter-object late-entry execute leave-object ;

: early-method ( selector class -- xt )
  dup 0= if fail" this class has no such ancestor" then
  swap @ class-entry  dup 0= if fail" the class of this object has no such method" then ;
: send-early ( ... object xt -- ... )
  compiling? if compile enter-object calladr, compile leave-object
  else swap enter-object execute leave-object then ;
: send-to-ancestor ( selector generations -- )
  ?comp class-being-defined swap 0 do dup if class>super @ then loop early-method calladr, ;
: send-to-stack ( ... object selector -- ... ) [compile] literal ['] send-late now-or-later ;
: send-to-part ( selector xt -- ) dup>r >body 8 + @ early-method r> swap >r execute r> send-early ;
: send-to-named ( selector object -- )
  dup>r @ class-with-tag early-method r> swap >r [compile] literal r> send-early ;
public

: SELF ( -- object ) current.object inline ; \ The current object; after a message, binds it early.
: SUPER ( -- ) fail" SUPER must follow a message" ; immediate \ After a message, binds it to the parent class's method.
: SUPER-DOOPER ( -- ) fail" SUPER-DOOPER must follow a message" ; immediate \ After a message, binds it to the grandparent's method.
: OB.VALID? ( object -- flag ) \ True if the address could be that of an object.
  dup 1 and over 0= or if drop false else @ dup untagged-class = swap 1 #class-tags @ 1- within? or then ;

private
: send-message ( ... selector "receiver" -- ... )
  (parse-find) >r
  dup ['] [] = if drop rdrop send-to-stack exit then
  dup ['] self = if drop rdrop 0 send-to-ancestor exit then
  dup ['] super = if drop rdrop 1 send-to-ancestor exit then
  dup ['] super-dooper = if drop rdrop 2 send-to-ancestor exit then
  dup ['] acts-as-part made-by? if rdrop send-to-part exit then
  dup >body object-name-node if rdrop >body send-to-named exit then
  dup local-token @ =  over ['] new-value made-by? or 0= if
    fail" a message goes to an object, a local, a VALUE, SELF, SUPER or []"
  then
  r> rot >r if execute else now-or-later then r> send-to-stack ;
