\ Virtual buffers: blocks through which a file is read by lines or written by cells.
\ A buffer's fill counter says how much waits to be written or read. What waits to be read lies at its end.

1024 constant VIRTBUFFSIZE ( -- n ) \ The size of a virtual buffer.
variable TEMPFILE ( -- addr ) \ Holds the file of TEMPF,.
variable TEMPBUFF ( -- addr ) \ Holds the virtual buffer of TEMPF,.
variable LINE-START ( -- addr ) \ No effect: each buffer keeps its own place.

: BUFFERADR ( var -- buffer ) \ The virtual buffer in a variable, allocated if there is none.
  dup @ 0= if memf_public virtbuffsize allocblock? over ! then @ ;
: OPENFV ( var -- buffer ) dup off bufferadr ; \ Allocate a virtual buffer into a variable.
: CLOSEFVREAD ( var -- ) freevar ; \ Free a virtual buffer that was read through.

private
: write-buffer ( file buffer -- )
  dup>r dup freebyte fwrite  r@ freebyte - if ferror on then  r> freebytea off ;
public

: FFLUSH? ( file var -- ) \ Write a virtual buffer out if it is full.
  bufferadr dup freebyte over sizemem < if 2drop else write-buffer then ;
: F, ( file var x -- ) \ Write a cell through a virtual buffer, unless FERROR is set.
  ferror @ if drop 2drop else >r tuck fflush? r> swap @ push then ;
: TEMPF, ( x -- ) tempfile @ tempbuff rot f, ; \ F, with TEMPFILE and TEMPBUFF.
: CLOSEFVWRITE ( file var -- ) \ Write out what a virtual buffer holds, and free it.
  dup @ if  dup @ freebyte 0> ferror @ 0= and if 2dup @ write-buffer then  then  nip freevar ;

private
variable line-end ( -- addr )
variable line-room ( -- addr )
: unread-bytes ( buffer -- addr n ) dup dup sizemem + swap freebyte tuck - swap ;
: use-bytes ( n buffer -- ) swap negate swap freebytea +! ;
: read-buffer ( file buffer -- )
  dup>r dup sizemem fread 0 max r@ freebytea !  r@ r> unread-bytes move ;
: before-eol ( addr n -- n' )
  over + over begin 2dup u> while dup c@ eol - while 1+ repeat then nip swap - ;
\ The line is whole if the buffer has more: either its line feed, or what there is no room for.
: copy-line-part ( buffer -- whole? )
  dup unread-bytes line-room @ min  over swap before-eol >r
  line-end @ r@ move  r@ line-end +!  r@ negate line-room +!  r> over use-bytes
  dup unread-bytes if c@ eol = negate swap use-bytes true else 2drop false then ;
public

: READLINE ( file var addr max -- addr n|-1 ) \ Read a line without its line feed; -1 at the end. A longer line comes in parts.
  0 max line-room !  dup line-end ! >r  bufferadr
  begin
    dup freebyte 0= if 2dup read-buffer then
    dup freebyte 0= if 2drop r> line-end @ over - dup 0= + exit then
  dup copy-line-part until
  2drop r> line-end @ over - ;

private
: whole-lines ( addr n -- n' )
  tuck begin dup while 2dup + 1- c@ eol - while 1- repeat then  nip dup if nip else drop then ;
public

: LINESFILLV ( file block max -- n ) \ Fill a block with whole lines, and set its fill counter.
  >r 2dup r@ fread 0 max  dup r> = if
    2dup whole-lines tuck swap -  3 pick swap offset_current fseek drop
  then tuck swap freebytea ! nip ;

private
create typed-text ( -- addr ) 512 allot
: type-lines ( last addr n -- last' ) cnt>range do drop i c@  dup eol = if cr else dup emit then loop ;
public

: TYPEFILE ( "name" -- ) \ Print a text file, with a line end before it and after its last line.
  fopen dup 0= if dos0 report-missing quit then  >r cr
  eol begin typed-text r@ over 512 fread dup 0> while type-lines repeat 2drop
  eol - if cr then  r> fclose ;

private
: reset-buffers ( -- ) tempfile off  tempbuff off  line-end off  line-room off  typed-text 512 erase ;
' reset-buffers at-prepare
