\ The memory behind arrays and dynamic objects.

include? task-er.report jo:er.report
anew TASK-AJF_MM ( -- ) \ Marks this file.
variable MM-TYPE ( -- addr ) \ Holds the MEMF_ flags of the next allocation; after it, MEMF_PUBLIC again.
memf_public mm-type !

private
: mm-required ( addr | 0 -- addr ) dup 0= if " MM.ALLOC" " Not enough memory" er_fatal er.report then ;
: mm-allocate ( n flags -- addr | 0 ) mm-type @ or  memf_public mm-type !  swap allocblock ;
public
: MM.ALLOC? ( n -- addr | 0 ) 0 mm-allocate ; \ Allocate n bytes.
: MM.ZALLOC? ( n -- addr | 0 ) memf_clear mm-allocate ; \ Allocate n zeroed bytes.
: MM.ALLOC ( n -- addr ) mm.alloc? mm-required ; \ Allocate n bytes, or abort.
: MM.ZALLOC ( n -- addr ) mm.zalloc? mm-required ; \ Allocate n zeroed bytes, or abort.
: MM.FREE ( addr -- ) freeblock ; \ Give allocated memory back.
