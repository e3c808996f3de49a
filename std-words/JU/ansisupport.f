\ Control sequences for the console, built at HERE. A digit that ends a command's name counts its numbers.

include? task-consolesupport ju:consolesupport
anew TASK-ANSISUPPORT ( -- ) \ Marks this file.

: CCurs^1 ( -- $command ) " A" ; \ Move the cursor up.
: CCursV1 ( -- $command ) " B" ; \ Move the cursor down.
: CCurs>1 ( -- $command ) " C" ; \ Move the cursor right.
: CCurs<1 ( -- $command ) " D" ; \ Move the cursor left.
: CCursCR1 ( -- $command ) " E" ; \ Move the cursor to the start of a later line.
: CCursUnCR1 ( -- $command ) " F" ; \ Move the cursor to the start of an earlier line.
: CCursXY2 ( -- $command ) " H" ; \ Move the cursor to a line and a column.
: CCursOff ( -- $command ) " 0 p" ; \ Hide the cursor.
: CCursOn ( -- $command ) "  p" ; \ Show the cursor.
: CInsert1 ( -- $command ) " @" ; \ Insert blanks.
: CInsertLine ( -- $command ) " L" ; \ Insert a line.
: CDeleteChar1 ( -- $command ) " P" ; \ Delete characters.
: CDeleteLine ( -- $command ) " M" ; \ Delete a line.
: CEraseEOL ( -- $command ) " K" ; \ Erase the rest of the line.
: CEraseEOD ( -- $command ) " J" ; \ Erase the rest of the window.
: CScroll^1 ( -- $command ) " S" ; \ Scroll up.
: CScrollV1 ( -- $command ) " T" ; \ Scroll down.
: CRender3 ( -- $command ) " m" ; \ Choose the style, the pen and the background.
: CSetMode1 ( -- $command ) " h" ; \ Turn a mode on.
: CResetMode1 ( -- $command ) " l" ; \ Turn a mode off.
: CPageLength1 ( -- $command ) " t" ; \ Set the height of the text area.
: CLineLength1 ( -- $command ) " u" ; \ Set the width of the text area.
: CLeftOffset1 ( -- $command ) " x" ; \ Set the left edge of the text area.
: CTopOffset1 ( -- $command ) " y" ; \ Set the top edge of the text area.
: CStatus ( -- $command ) " n" ; \ Ask for a report; with 6, of where the cursor is.
: CWStatus ( -- $command ) " q" ; \ Ask for a report of the window's size.

: CSI>ANSI ( -- ) 1 here c!  csi here 1+ c! ; \ Start a sequence.
: N>ANSI ( n -- ) \ Add a number in decimal, after a semicolon unless it is the first.
  here c@ 1 > if " ;" count here $append then  0 max 10 plain-digits here $append ;
: #>ANSI ( x1 .. xn n -- ) begin dup 0> while dup roll n>ansi 1- repeat drop ; \ Add n numbers, the deepest first.
private
: ansi-sequence ( x1 .. xn n $command -- addr n' ) >r csi>ansi #>ansi  r> count here $append  here count ;
public
: >ANSI ( x1 .. xn n $command -- ) ansi-sequence ansitype ; \ Print a command with its numbers.
: >ANSIDEVICE ( x1 .. xn n $command writer -- ) >r ansi-sequence r> -rot ConWrite() ; \ Like >ANSI, to a console of your own.
