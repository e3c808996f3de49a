\ Screen files: 1024-byte blocks held in a few buffers, and loading source from them.

anew TASK-BLOCK ( -- ) \ Marks this file.

1024 constant B/BUF ( -- n ) \ The bytes in a block.
1 constant B/SCR ( -- n ) \ The blocks in a screen.
64 constant C/L ( -- n ) \ The characters in a line.
4 constant #BUF ( -- n ) \ The number of buffers.
1032 constant B/+BUF ( -- n ) \ The bytes in a buffer, with what describes it.
variable SCR ( -- addr ) \ Holds the screen last listed or being loaded.
variable PREV ( -- addr ) \ Holds the buffer used last.
variable USE ( -- addr ) \ Holds the buffer filled last.
create SCRNAMECNT ( -- $name ) 256 allot \ The name of the screen file.
: SCRNAME ( -- 0name ) scrnamecnt 1+ ; \ That name, ending in a zero byte.

private
\ A buffer is one more than its block's number (0 if it is empty), the block, and a flag for UPDATE.
create block-buffers ( -- addr ) #buf b/+buf * allot
: updated-flag ( buffer -- addr ) cell+ b/buf + ;
public

: FIRST ( -- addr ) block-buffers ; \ The start of the buffers.
: LIMIT ( -- addr ) first #buf b/+buf * + ; \ Their end.
first (first) !  limit (limit) !  first prev !  first use !

: ?SCROPEN ( -- ) scr-file @ 0= if " No screen file is open!" give-up then ; \ QUIT unless a screen file is open.
: #SCRS? ( -- n ) \ The number of screens in the file.
  ?scropen  scr-file @ 0 offset_end fseek? drop  scr-file @ 0 offset_current fseek? b/buf / ;
private
: seek-block ( n -- file ) ?scropen  scr-file @ tuck swap b/buf * offset_beginning fseek? drop ;
: read-block ( addr n -- ) over b/buf bl fill  seek-block swap b/buf fread? drop ;
: write-block ( addr n -- ) seek-block swap b/buf ftype ;
: buffer-after ( buffer -- next ) first - b/+buf / 1+ #buf mod b/+buf * first + ;
public
: R/W ( addr n read? -- ) if read-block else write-block then ; \ Read or write block n; what lies past the end of the file reads as blanks.
: +BUF ( buffer -- next other? ) buffer-after dup prev @ - ; \ The next buffer; 0 if that is PREV.

private
: save-buffer ( buffer -- ) dup updated-flag @ if dup cell+ over @ 1- write-block then updated-flag off ;
: buffer-of ( n -- buffer|0 ) 1+  limit first do dup i @ = if drop i return then b/+buf +loop drop 0 ;
: free-buffer ( -- buffer ) use @ begin +buf until  dup use !  dup save-buffer  dup off ;
: take-buffer ( n buffer -- addr ) swap 1+ over !  dup prev !  cell+ ;
public

: UPDATE ( -- ) prev @ dup @ swap updated-flag ! ; \ Mark the block used last as changed.
: EMPTY-BUFFERS ( -- ) first limit over - erase ; \ Forget all blocks, changed or not.
: SAVE-BUFFERS ( -- ) limit first do i save-buffer b/+buf +loop ; \ Write the changed blocks.
: SAVE ( -- ) save-buffers ; \ The same as SAVE-BUFFERS.
: BUFFER ( n -- addr ) dup buffer-of dup 0= if drop free-buffer then take-buffer ; \ A buffer for a block, which is not read.
: <BLOCK> ( n -- addr ) \ What BLOCK does.
  dup buffer-of dup 0= if drop free-buffer 2dup cell+ swap read-block then take-buffer ;
' <block> is block

: MORE-SCREENS ( n -- ) \ Add blank screens to the file.
  #scrs? tuck + swap do free-buffer cell+ dup b/buf bl fill i write-block loop ;
: CLOSE-SCR ( -- ) save-buffers empty-buffers  scr-file fclosevar  scrnamecnt 256 erase ; \ Save the blocks and close the file.
: <TOSCR-FILE> ( file -- ) scr-file !  dos0 1- scrnamecnt over c@ 254 min 2+ move ; \ Use the file just opened for screens.
: OPEN-SCR ( "name" -- ) \ Open a screen file, closing any other; a missing one is made with two screens.
  close-scr  fopen dup if <toscr-file> exit then drop
  new dos0 0fopen dup 0= if dos0 report-missing quit then  <toscr-file>  2 more-screens ;

: .LINE ( line screen -- ) block swap c/l * + c/l -trailing type ; \ Print a line of a screen.
: SEL ( screen -- ) dup 1+ #scrs? - more-screens  scr ! ; \ Select a screen, adding screens up to it.
private
: .labelled-line ( line screen label -- ) cr 3 .r space .line ;
public
: LIST ( screen -- ) \ Select a screen and print it.
  sel  screding @ ?exit  cr ." Scr # " scr ?  b/buf c/l / 0 do i scr @ i .labelled-line loop cr ;
: INDEX ( first last -- ) 1+ #scrs? min swap do 0 i i .labelled-line loop cr ; \ Print the first line of each screen.

private
\ Each LOAD reads a copy of its screen, which no other use of BLOCK can take away.
: read-screen ( n -- ) dup blk !  dup scr !  block tib b/buf move  >in off ;
public

: LOAD ( ... screen -- ... ) \ Interpret a screen.
  dup 0= if " Screen 0 cannot be loaded!" give-up then
  tib >r  #tib @ >r  >in @ >r  blk @ >r  scr @ >r
  0 b/buf allocblock? dup>r 'tib !  b/buf #tib !  read-screen interpret  r> freeblock
  r> scr !  r> blk !  r> >in !  r> #tib !  r> 'tib ! ;
: THRU ( ... first last -- ... ) 1+ swap do i load loop ; \ Load a range of screens.
: LOAD-UP ( ... -- ... ) scr @ #scrs? 1- thru ; \ Load from the selected screen to the last.
: --> ( -- ) blk @ if blk @ 1+ read-screen then ; immediate \ Go on with the next screen.
: BYE ( -- ) save-buffers bye ; \ Write the changed blocks, then end the program.

private
: forget-screens ( -- ) empty-buffers  scr-file off  scrnamecnt 256 erase ;
' forget-screens at-prepare
