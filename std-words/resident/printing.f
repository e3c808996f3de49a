\ Numbers in fields and other bases, columns, and the modes of output.

: BINARY ( -- ) 2 base ! ; \ Use base two.
: DIGIT ( char base -- n 1 | char 0 ) over digit-value tuck u> if nip 1 else drop 0 then ; \ The value of a digit or capital letter.
: CONVERT ( d addr -- d' addr' ) \ Add the digits after addr to d; addr' is the first other character.
  begin 1+ dup>r c@ digit-value dup base @ u< while add-digit r> repeat drop r> ;

private
: type-right ( addr n width -- ) over - spaces type ;
: double>text ( d -- addr n ) tuck dabs <# #s sign #> ;
: digit-char ( n -- char ) dup 9 > if 7 + then '0' + ;
: plain-digits ( u base -- addr n )
  >r <# begin 0 r@ u/ swap digit-char hold dup 0= until rdrop drop held-text ;
public

: ? ( addr -- ) @ . ; \ Print the cell at addr.
: .R ( n width -- ) >r n>text r> type-right ; \ Print a number at the right of a field.
: D. ( d -- ) double>text type space ; \ Print a double and a blank.
: D.R ( d width -- ) >r double>text r> type-right ; \ Print a double at the right of a field.
: #DIGITS ( n -- width ) n>text nip ; \ The characters in the text of a number, commas included.
: .HX ( n -- ) digit-char emit ; \ Print one digit, 0 to Z.
: .HEX ( u -- ) 16 plain-digits type space ; \ Print in hexadecimal, without commas.
: .DECIMAL ( n -- ) base @ >r decimal n>text r> base ! type ; \ Print in decimal, without a blank.

variable LINELIMIT ( -- addr ) \ Holds the width of a line, for CR? and ?WRAP.
75 linelimit !
variable CLRCHAR ( -- addr ) \ Holds the character that CLS prints.
12 clrchar !
: CLS ( -- ) clrchar @ emit ; \ Clear the window.
: ?WRAP ( n -- ) out @ + linelimit @ >= if cr then ; \ Start a new line if n more characters would fill this one.
: CR? ( -- ) 5 ?wrap ; \ Start a new line if this one is nearly full.
: EMIT-TO-COLUMN ( char column -- ) out @ - 0 do dup emit loop drop ; \ Print char until the cursor is at a column.
: STARS ( n -- ) 0 do '*' emit loop ; \ Print n asterisks.
: TYPE-HERE ( -- ) here $type ; \ Print the counted string at HERE.
: +OUT ( char -- ) track-column ; \ Change OUT as if the character had been printed.

output-buffer constant OUTBUF ( -- addr ) \ The buffer of <FASTEMIT>.
#output constant #CHARS ( -- addr ) \ Holds the number of characters in OUTBUF.
: (EMIT) ( char -- ) <fastemit> <flushemit> ; \ Print a character at once.
: WTYPE ( addr n -- ) 0 do count <fastemit> loop drop <flushemit> ; \ Print text at once, without going through EMIT.
: SLOW ( -- ) flushemit ' (emit) is emit ; \ Make EMIT write each character at once.
: FAST ( -- ) ' <fastemit> is emit ; \ Make EMIT write whole lines, as at the start.
