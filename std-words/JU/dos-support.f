\ Looking at files and directories through their locks.

getmodule includes

anew TASK-DOS-SUPPORT ( -- ) \ Marks this file.

: EXAMINE() ( lock info -- ok? ) call-value dos_lib Examine ; \ Fill a FileInfoBlock, which must be long-aligned.
: EXNEXT() ( lock info -- ok? ) call-value dos_lib ExNext ; \ Fill it with the directory's next entry.
: PARENTDIR() ( lock -- lock'|0 ) call-value dos_lib ParentDir ; \ Lock the directory above.
