\ Instance variables: members of the current object.

include? task-obj_methods jo:obj_methods
anew TASK-OBJ_IVARS ( -- ) \ Marks this file.

private
: this-object, ( -- object ) ['] current.object now-or-later ;
: class-member ( size "name" -- ) class-being-defined drop create ob.make.member ;
: parse-ivar ( "name" -- object offset size ) ob.stats? >r >r this-object, r> r> ;
public

: CREATE.IVAR ( size "name" -- ) \ Define an instance variable that fetches itself; signed if the size is negative.
  class-member immediate does> >r this-object, r> ob.stats compile+@bytes ;
: IV.LONG ( "name" -- ) 4 create.ivar ; \ Define a 32-bit instance variable.
: IV.SHORT ( "name" -- ) -2 create.ivar ; \ Define a signed 16-bit instance variable.
: IV.USHORT ( "name" -- ) 2 create.ivar ; \ Define an unsigned 16-bit instance variable.
: IV.BYTE ( "name" -- ) -1 create.ivar ; \ Define a signed 8-bit instance variable.
: IV.UBYTE ( "name" -- ) 1 create.ivar ; \ Define an unsigned 8-bit instance variable.
: IV.BYTES ( n "name" -- ) \ Define a field of n bytes, which gives its address.
  class-member immediate does> >r this-object, r> ob.offset@ add-offset ;
: IV.STRUCT ( "structure" "name" -- ) ob.findit @ iv.bytes ; \ Define a field that holds a structure.

: IV=> ( x "variable" -- ) parse-ivar compile+!bytes ; immediate \ Store in an instance variable.
: IV&> ( "variable" -- addr ) parse-ivar drop add-offset ; immediate \ The address of an instance variable.
: IV+> ( n "variable" -- ) \ Add to a 32-bit instance variable.
  parse-ivar abs cell - if fail" IV+> works only on an IV.LONG" then  add-offset ['] +! now-or-later ; immediate
