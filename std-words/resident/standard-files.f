\ Forth-2012's File word set. A file is a plain AmigaDOS handle, without a buffer.

private
205 constant object-not-found ( -- n )
20 constant lib_Version ( -- n )
: failure-ior ( -- ior ) call-value dos_lib IoErr object-not-found = if -38 else -37 then ;
: ior-if ( failed? -- ior ) dup if drop failure-ior then ;

create first-path ( -- addr ) 256 allot
create second-path ( -- addr ) 256 allot
\ Text that is too long becomes a name that no file can have, and not that of another file.
: >path ( addr n buffer -- 0name )
  >r dup 255 u> if 2drop " :/:" count then  0 over r@ + c!  r@ swap move r> ;
: open-as ( addr n mode -- file ior )
  >r first-path >path r> call-value dos_lib Open  dup if dup markfclose then  dup 0= ior-if ;
: seek-in ( file offset mode -- old|-1 ) call-value dos_lib Seek ;
: >position ( n|-1 -- ud ior ) dup 0< if drop 0 0 failure-ior else 0 0 then ;
: read-bytes ( addr n file -- n' ior ) -rot call-value dos_lib Read  dup 0< if drop 0 failure-ior else 0 then ;
: write-bytes ( addr n file -- ior ) -rot dup>r call-value dos_lib Write r> - ior-if ;
: unread ( n file -- ior ) over if swap negate offset_current seek-in 0< ior-if else drop then ;
: size-of-file ( file -- n|-1 ) dup 0 offset_end seek-in dup 0< if nip else offset_beginning seek-in then ;

: without-return ( addr n -- n' ) dup if tuck + 1- c@ 13 = + else nip then ;
\ One byte more than max is read, to see whether a carriage return at the limit belongs to the line's end.
: split-line ( addr max #read -- n #unused )
  >r over r@ before-eol  dup r@ < if
    >r swap r@ without-return 2dup > if nip r> 1+ else drop rdrop dup then
  else rot drop min dup then  r> swap - ;
: path-for-kernel ( addr n -- $name ) check-length first-path lplace first-path ;

modern
1 constant R/O ( -- mode ) \ For OPEN-FILE and CREATE-FILE: to read.
2 constant W/O ( -- mode ) \ For OPEN-FILE and CREATE-FILE: to write.
3 constant R/W ( -- mode ) \ For OPEN-FILE and CREATE-FILE: to read and write.
: BIN ( mode -- mode ) ; \ Does nothing: every file is binary.

: OPEN-FILE ( addr n mode -- file ior ) drop mode_oldfile open-as ; \ Open a file that exists.
: CREATE-FILE ( addr n mode -- file ior ) drop mode_newfile open-as ; \ Create a file, or empty the one that exists, and open it.
: CLOSE-FILE ( file -- ior ) dup if fclose 0 else drop -37 then ; \ Close a file.
: DELETE-FILE ( addr n -- ior ) first-path >path call-value dos_lib DeleteFile 0= ior-if ; \ Delete a file.
: RENAME-FILE ( addr1 n1 addr2 n2 -- ior ) \ Give the first file the second name.
  second-path >path >r first-path >path r> call-value dos_lib Rename 0= ior-if ;
: FILE-STATUS ( addr n -- mode ior ) \ Whether a file exists; the mode is R/W.
  first-path >path -2 call-value dos_lib Lock  dup if call-void dos_lib UnLock 0 else drop failure-ior then  r/w swap ;

: READ-FILE ( addr n file -- n' ior ) read-bytes ; \ Read up to n bytes.
: READ-LINE ( addr max file -- n more? ior ) \ Read a line, or max characters of it, into a buffer of max+2.
  >r 2dup 1+ r@ read-bytes over 0= if >r drop 2drop 0 false r> rdrop exit then
  drop split-line true swap r> unread ;
: WRITE-FILE ( addr n file -- ior ) write-bytes ; \ Write n bytes.
: WRITE-LINE ( addr n file -- ior ) \ Write n bytes and a line feed.
  dup>r write-bytes dup 0= if drop eol file-cell c!  file-cell 1 r@ write-bytes then rdrop ;
: FLUSH-FILE ( file -- ior ) drop 0 ; \ Does nothing: what is written goes to AmigaDOS at once.
: FILE-POSITION ( file -- ud ior ) 0 offset_current seek-in >position ; \ Where the next byte is read or written.
: FILE-SIZE ( file -- ud ior ) size-of-file >position ; \ The length of a file.
: REPOSITION-FILE ( ud file -- ior ) \ Move to a position in a file, at most its end.
  swap if 2drop -36 else swap offset_beginning seek-in 0< ior-if then ;
: RESIZE-FILE ( ud file -- ior ) \ Cut or extend a file; gives -21 before Kickstart 2.0.
  swap if 2drop -36 exit then
  dos_lib @ lib_Version + w@ 36 < if 2drop -21 exit then
  swap offset_beginning call-value dos_lib SetFileSize 0< ior-if ;

: INCLUDED ( ... addr n -- ... ) path-for-kernel $include ; \ Load a source file.
: REQUIRED ( ... addr n -- ... ) path-for-kernel ($require) ; \ Load a source file unless it has been loaded.
: REQUIRE ( ... "file" -- ... ) fileword ($require) ; \ Like REQUIRED, for the name that follows.

private
: include-block ( ... block n -- ... ) over >r (include-text) r> freeblock ;
modern
: INCLUDE-FILE ( ... file -- ... ) \ Load the rest of an open file, and close it.
  >r r@ file-size throw drop  0 over allocblock? dup rot r@ read-bytes
  r> fclose  dup if nip swap freeblock throw else drop include-block then ;
