\ Buffered character output. Every printing word ends in EMIT, one character at a time.

variable EXEC_LIB ( -- addr ) \ Holds the base of exec.library.
variable DOS_LIB ( -- addr ) \ Holds the base of dos.library.
variable CONSOLEOUT ( -- addr ) \ Holds the file that EMIT writes to.
variable CONSOLEIN ( -- addr ) \ Holds the file that KEY reads from.
variable OUT ( -- addr ) \ Holds the column of the cursor.
variable OUTPUT-CASE ( -- addr ) \ Holds NOCASE, LOCASE or HICASE: how letters are printed.
0 constant NOCASE ( -- n ) \ For OUTPUT-CASE: print letters as they are.
1 constant LOCASE ( -- n ) \ For OUTPUT-CASE: print in lower case.
2 constant HICASE ( -- n ) \ For OUTPUT-CASE: print in upper case.
variable MAX-TYPE ( -- addr ) \ Holds the most characters that TYPE prints.
$7FFFFFFF max-type !

private
: call-value ( "library" "function" -- ) 1 false (library-call,) ; immediate
: call-void ( "library" "function" -- ) 0 false (library-call,) ; immediate

256 constant output-size ( -- n )
create output-buffer ( -- addr ) output-size allot
variable #output ( -- addr )
variable mid-line ( -- addr )
variable own-window ( -- addr )

\ A program started from Workbench has no streams, so it gets a window when it first needs one.
: console ( var -- file )
  dup @ 0= if
    own-window @ 0= if 0" CON:0/11/640/150/" 1005 call-value dos_lib Open own-window ! then
    own-window @ over !
  then @ ;
: >lower ( char -- char' ) dup 'A' 'Z' within? if bl + then ;
: in-output-case ( char -- char' )
  output-case @ if output-case @ hicase = if >upper else >lower then then ;
: track-column ( char -- )
  dup bl >= if drop 1 out +! exit then
  dup 8 = if drop -1 out +! exit then
  12 - 2 u< if out off then ;
public

: <FLUSHEMIT> ( -- ) \ Write out the buffered characters.
  #output @ if
    consoleout console ?dup if output-buffer #output @ call-void dos_lib Write then
    #output off
  then ;
' <flushemit> deferred FLUSHEMIT ( -- ) \ Write out what EMIT has buffered. Deferred.
: <FASTEMIT> ( char -- ) \ Buffer a character until the line ends.
  255 and in-output-case  dup track-column
  dup output-buffer #output @ + c!  1 #output +!
  eol - dup mid-line !
  if #output @ output-size < if exit then then <flushemit> ;
' <fastemit> deferred EMIT ( char -- ) \ Print a character. Deferred.

: (TYPE) ( addr n -- ) max-type @ min 0 do count emit loop drop ; \ Print n characters through EMIT.
' (type) deferred TYPE ( addr n -- ) \ Print n characters. Deferred.
: (CR) ( -- ) 13 emit eol emit ; \ Print a carriage return and a line feed.
' (cr) deferred CR ( -- ) \ Start a new line. Deferred.
: SPACE ( -- ) bl emit ; \ Print a blank.
: SPACES ( n -- ) 0 do space loop ; \ Print n blanks.
: >NEWLINE ( -- ) out @ if cr then ; \ Start a new line unless at the start of one.
: $TYPE ( $text -- ) count type ; \ Print a counted string.
: (.") ( -- ) $type ; takes-text \ Print the counted string that follows in the code.
: ." ( "text" -- ) compiling? if ' (.") text-for else parse-string type then ; immediate \ Print the text up to the next quote.
