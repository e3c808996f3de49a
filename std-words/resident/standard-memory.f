\ Forth-2012's Memory word set, on the blocks of ALLOCBLOCK, and its structures.

modern
: ALLOCATE ( n -- addr ior ) 0 swap allocblock  dup 0= -59 and ; \ Allocate system memory.
: FREE ( addr -- ior ) dup if freeblock 0 then ; \ Give memory from ALLOCATE back to the system.
: RESIZE ( addr n -- addr' ior ) \ Move memory from ALLOCATE to a block of n bytes; on failure it stays.
  0 swap allocblock  dup 0= if drop -61 exit then
  over if 2dup over sizemem over sizemem min move  swap freeblock else nip then 0 ;

private
: define-field ( offset size "name" -- offset' )
  over + >r >r : r> [compile] literal compile + [compile] inline [compile] ; r> ;

modern
: BEGIN-STRUCTURE ( "name" -- addr 0 ) create here 0 , 0 does> @ ; \ Start a structure; name gives its size.
: END-STRUCTURE ( addr size -- ) swap ! ; \ End a structure.
: FIELD: ( offset "name" -- offset' ) even-up cell define-field ; \ Define a field of one cell, aligned.
: CFIELD: ( offset "name" -- offset' ) 1 define-field ; \ Define a field of one character.
