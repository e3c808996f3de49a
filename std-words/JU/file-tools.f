\ The size of a file, and the alignment that AmigaDOS wants.

include? examine() ju:dos-support

anew TASK-FILE-TOOLS ( -- ) \ Marks this file.
: QUAD-UP ( n -- n' ) 3 + -4 and ; \ Round up to a multiple of four.
: QUAD-ALIGN ( -- ) here quad-up dp ! ; \ Make HERE a multiple of four.
create SPARE-FIB-RAM ( -- addr ) sizeof() FileInfoBlock cell+ allot \ Room for a FileInfoBlock at any alignment.
: SPAREFILEINFO ( -- info ) spare-fib-ram quad-up ; \ A long-aligned FileInfoBlock.
: FSIZE ( $name -- n|-1 ) \ The size of a file; -1 if there is none.
  access_read $lock()  dup 0= if drop -1 exit then
  dup sparefileinfo examine() if sparefileinfo s@ fib_Size else -1 then  swap unlock() ;
