\ Control sequences for the Amiga's console. OUT follows the cursor, and does not count them.

$9B constant CSI ( -- char ) \ The character that starts a control sequence.
: ANSITYPE ( addr n -- ) out @ >r type r> out ! ; \ Print text without counting it in OUT.

private
: ansi-char ( char -- ) out @ swap emit out ! ;
: ansi-number ( n -- ) 0 max 10 plain-digits ansitype ;
: (ansi") ( -- ) csi ansi-char count ansitype ; takes-text
public

: ANSI" ( "text" -- ) \ Print CSI and the text up to the next quote.
  compiling? if ' (ansi") text-for else csi ansi-char parse-string ansitype then ; immediate
: ANSI.1C ( char -- ) csi ansi-char ansi-char ; \ Send a command.
: ANSI.NC ( n char -- ) csi ansi-char swap ansi-number ansi-char ; \ Send a command with one number.
: ANSI.INSERT ( n -- ) '@' ansi.nc ; \ Insert n blanks.
: ANSI.DELETE ( n -- ) 'P' ansi.nc ; \ Delete n characters.
: ANSI.UP ( n -- ) 'A' ansi.nc ; \ Move the cursor up.
: ANSI.DOWN ( n -- ) 'B' ansi.nc ; \ Move the cursor down.
: ANSI.FORWARDS ( n -- ) dup out +!  'C' ansi.nc ; \ Move the cursor right.
: ANSI.BACKWARDS ( n -- ) out @ over - 0 max out !  'D' ansi.nc ; \ Move the cursor left.
: ANSI.ERASE.EOL ( -- ) 'K' ansi.1c ; \ Erase the rest of the line.
: GOTOXY ( x y -- ) over out !  ';' ansi.nc ansi-number 'H' ansi-char ; \ Move the cursor to a column and a line.
: CLEARSCREEN ( -- ) 12 emit ; \ Clear the window.

: >STYLE ( n -- ) 'm' ansi.nc ; \ Choose a style or colour by its ANSI number.
: PLAIN ( -- ) 0 >style ; \ Print in the normal style.
: BOLD ( -- ) 1 >style ; \ Print in bold.
: ITALIC ( -- ) 3 >style ; \ Print in italics.
: UNDERSCORE ( -- ) 4 >style ; \ Print underlined.
: INVERSE ( -- ) 7 >style ; \ Print with the colours exchanged.
: F:0 ( -- ) 30 >style ; \ Print with pen 0.
: F:1 ( -- ) 31 >style ; \ Print with pen 1.
: F:2 ( -- ) 32 >style ; \ Print with pen 2.
: F:3 ( -- ) 33 >style ; \ Print with pen 3.
: F:4 ( -- ) 34 >style ; \ Print with pen 4.
: F:5 ( -- ) 35 >style ; \ Print with pen 5.
: F:6 ( -- ) 36 >style ; \ Print with pen 6.
: F:7 ( -- ) 37 >style ; \ Print with pen 7.
: B:0 ( -- ) 40 >style ; \ Print on a background of pen 0.
: B:1 ( -- ) 41 >style ; \ Print on a background of pen 1.
: B:2 ( -- ) 42 >style ; \ Print on a background of pen 2.
: B:3 ( -- ) 43 >style ; \ Print on a background of pen 3.
: B:4 ( -- ) 44 >style ; \ Print on a background of pen 4.
: B:5 ( -- ) 45 >style ; \ Print on a background of pen 5.
: B:6 ( -- ) 46 >style ; \ Print on a background of pen 6.
: B:7 ( -- ) 47 >style ; \ Print on a background of pen 7.
