\ Reporting errors and warnings.

: ?ABORT" ( x "text" -- ) [compile] abort" ; immediate \ The same as ABORT".
: (?WARNING") ( x -- ) swap if >newline $type else drop then ; takes-text \ Unless x is zero, print the string that follows in the code.
: WARNING" ( x "text" -- ) \ Unless x is zero, print the text on a new line.
  compiling? if ' (?warning") text-for else parse-string rot if >newline type else 2drop then then ; immediate

: .ERR ( ... -- ) sp! cr here $type ."  ? ... " 7 emit ; \ Empty the stack and print the word at HERE, ahead of a message.
: ERROR ( ... n -- ) \ Print the word at HERE and any error number but zero, and QUIT.
  >newline here $type 7 emit ."  ? "  dup if ." Message # " . else drop then  sp! quit ;
: ?ERROR ( x n -- ) swap if error else drop then ; \ Report ERROR n unless x is zero.
: $ERROR ( $message -- ) loading? if dup abort-message ! then  >newline ." ERROR: " $type quit ; \ Print a message and QUIT.
: ?EXEC ( -- ) compiling? if fail" this word does not work inside a definition" then ; \ Fail while compiling.
