\ Printing what AmigaDOS knows about a file.

include? fib ju:fileinfo

anew TASK-EXAMINE ( -- ) \ Marks this file.
: EXAMINE ( "name" -- ) \ Print the FileInfoBlock of a file.
  fileword count >dos dos0 readinfo  >newline
  ." Name: " fib fib/filename 0type cr
  ." Comment: " fib fib/comment 0type cr
  ." Bytes and blocks: " fib fib/size @ . fib fib/numblocks @ . cr
  ." Types: " fib fib/direntrytype @ . fib fib/entrytype @ . cr
  ." Protection: " fib fib/protection @ . cr
  ." Key: " fib fib/diskkey @ . cr
  ." Day, minute and tick: " 3 0 do fib fib/datestamp i cells + @ u. loop cr ;
