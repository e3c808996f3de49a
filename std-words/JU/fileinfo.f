\ What AmigaDOS knows about a file, without the include files.

anew TASK-FILEINFO ( -- ) \ Marks this file.

: 0TYPE ( 0text -- ) type-0text ; \ Print text that ends in a zero byte.
create (FIB) ( -- addr ) 264 allot \ Room for a FileInfoBlock at any alignment.
: FIB ( -- info ) (fib) 3 + -4 and ; \ A long-aligned FileInfoBlock.

0
4 +field FIB/DISKKEY ( info -- addr ) \ The file's block on its disk.
4 +field FIB/DIRENTRYTYPE ( info -- addr ) \ Positive for a directory.
108 +field FIB/FILENAME ( info -- 0name ) \ The name.
4 +field FIB/PROTECTION ( info -- addr ) \ The protection bits.
4 +field FIB/ENTRYTYPE ( info -- addr ) \ The file system's type of entry.
4 +field FIB/SIZE ( info -- addr ) \ The size in bytes.
4 +field FIB/NUMBLOCKS ( info -- addr ) \ The size in blocks.
12 +field FIB/DATESTAMP ( info -- addr ) \ The day, minute and tick of the last change.
80 +field FIB/COMMENT ( info -- 0text ) \ The comment.
drop

: CALLLOCK ( 0name mode -- lock|0 ) lock() ; \ The same as LOCK().
: CALLUNLOCK ( lock -- ) call-void dos_lib UnLock ; \ Release a lock.
: LOCKR ( 0name -- lock|0 ) access_read calllock ; \ Take a shared lock.
: LOCKW ( 0name -- lock|0 ) access_write calllock ; \ Take an exclusive lock.
: EXAMINE-FIB ( lock -- ) fib call-value dos_lib Examine 0= if " Examine failed!" give-up then ; \ Fill FIB, or QUIT.
: READINFO ( 0name -- ) \ Fill FIB for a file, or QUIT.
  dup lockr  dup 0= if over report-missing quit then  nip dup examine-fib callunlock ;
: FILESIZE? ( 0name -- n ) readinfo fib fib/size @ ; \ The size of a file, or QUIT.
