\ Files. A file is a plain AmigaDOS handle, so CALL DOS_LIB can use it too.

1005 constant MODE_OLDFILE ( -- n ) \ Open a file that exists, to read and write.
1006 constant MODE_NEWFILE ( -- n ) \ Create a file, or empty the one that exists.
-1 constant OFFSET_BEGINNING ( -- n ) \ For FSEEK: count from the start.
0 constant OFFSET_CURRENT ( -- n ) \ For FSEEK: count from the present position.
1 constant OFFSET_END ( -- n ) \ For FSEEK: count from the end.
variable FILEMODE ( -- addr ) \ Holds the mode for the next opening.
variable FERROR ( -- addr ) \ Holds true if the last read, write or seek failed.
create DOSSTRING ( -- addr ) 260 allot \ Two bytes before DOS0.

: DOS0 ( -- addr ) dosstring 2+ ; \ A name that ends in a zero byte, with its count just before it.
: +DOS ( addr n -- ) \ Add text to the name at DOS0, up to 255 characters in all.
  0 max  255 dos0 1- c@ - min  tuck dos0 1- count + swap move
  dos0 1- c@ +  dup dos0 1- c!  0 swap dos0 + c! ;
: >DOS ( addr n -- ) 0 dos0 1- c! +dos ; \ Make text the name at DOS0.

private
variable tracked-files ( -- addr )
variable file-cell ( -- addr )
: note-failure ( n -- n ) dup -1 = ferror ! ;
public

: NEW ( -- ) mode_newfile filemode ! ; \ Make the next opening create its file.
: OLD ( -- ) mode_oldfile filemode ! ; \ Make the next opening need a file that exists, as usual.
: MARKFCLOSE ( file -- ) tracked-files track ; \ With TRACKING on, have a file closed when the program ends.
: UNMARKFCLOSE ( file -- ) tracked-files untrack-once ; \ Undo MARKFCLOSE.
: 0FOPEN ( 0name -- file|0 ) \ Open a file in the mode that FILEMODE holds.
  filemode @ call-value dos_lib Open  old  dup if dup markfclose then ;
: (FOPEN) ( 0name -- file|0 ) 0fopen ; \ The same as 0FOPEN.
: $FOPEN ( $name -- file|0 ) count >dos dos0 0fopen ; \ Open a file, leaving its name at DOS0.
: FOPEN ( "name" -- file|0 ) fileword $fopen ; \ Open the file named next in the input.
: FCLOSE ( file -- ) dup tracked-files untrack  call-void dos_lib Close ; \ Close a file.
: FCLOSEVAR ( var -- ) dup @ if dup @ fclose then off ; \ Close the file in a variable, if any, and clear the variable.
: CLOSEFILES ( block -- ) dup freebyte over + swap do i @ fclose cell +loop ; \ Close the files that a stack lists.
: @&CLOSEFILES ( var -- ) dup @ if dup @ closefiles then freevar ; \ Close the files that a variable's stack lists, and free it.

: FREAD ( file addr n -- n'|-1 ) call-value dos_lib Read note-failure ; \ Read up to n bytes.
: FWRITE ( file addr n -- n'|-1 ) call-value dos_lib Write note-failure ; \ Write n bytes.
: FSEEK ( file offset mode -- old|-1 ) call-value dos_lib Seek note-failure ; \ Move in a file; gives the position it left.
: FREAD? ( file addr n -- n' ) fread dup 0< if " Error on file read!" give-up then ; \ Like FREAD, but QUITs on an error.
: FSEEK? ( file offset mode -- old ) fseek dup 0< if " Error on file seek!" give-up then ; \ Like FSEEK, but QUITs on an error.
: FTYPE ( file addr n -- ) fwrite 0< if " Error on file write!" give-up then ; \ Write n bytes, or QUIT.
: FEMIT ( file char -- ) file-cell c!  file-cell 1 ftype ; \ Write a byte, or QUIT.
: FKEY ( file -- char|-1 ) file-cell 1 fread 0> if file-cell c@ else -1 then ; \ Read a byte; EOF if there is none.
: F@, ( file -- x ) \ Read a cell; sets FERROR at the end of the file too.
  file-cell off  file-cell cell fread 0= if ferror on then  file-cell @ ;
: F@,? ( file -- x ) file-cell off  file-cell cell fread? drop  file-cell @ ; \ Read a cell; QUITs on an error.

private
what's release-resources deferred release-after-files ( -- )
: release-files ( -- )
  is-tracking @ if begin tracked-files newest-tracked dup while fclose repeat drop then
  release-after-files ;
' release-files is release-resources
: reset-files ( -- ) old  ferror off  file-cell off  dosstring 260 erase ;
reset-files  ' reset-files at-prepare
