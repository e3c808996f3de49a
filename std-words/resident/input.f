\ Steering the input stream: reading a word again, and interpreting other text.

: SKIP-WORD ( -- ) skip-word? on ; \ Make the next word that reads a name take the string at HERE.
: SKIPWORD ( -- ) skip-word ; \ The same as SKIP-WORD.
: UNWORD ( -- ) \ Step back over the text that WORD has just read.
  'word count + 1- upperc@  next-input 1- upperc@ (<>)
  'word c@ - >in @ + 0 max >in ! ;
variable #TIMES ( -- addr ) \ Holds which pass over the line TIMES is at.
1 #times !
: TIMES ( n -- ) #times @ tuck >  dup if >in off then  and 1+ #times ! ; \ Interpret the line up to here n times in all.

private
8192 constant saved-input-size ( -- n )
create saved-input ( -- addr ) saved-input-size allot
variable #saved-input ( -- addr )
: clear-saved-input ( -- ) saved-input saved-input-size erase  #saved-input off ;
' clear-saved-input at-prepare

: take-saved-space ( n -- addr )
  even-up #saved-input @ tuck +  dup saved-input-size u> abort" too much input is being saved at once"
  #saved-input !  saved-input + ;
: free-saved-space ( n -- addr )
  even-up negate #saved-input @ +  dup 0< abort" PULLTIB needs a PUSHTIB"
  dup #saved-input !  saved-input + ;
: save-text ( addr n -- addr' ) dup take-saved-space dup>r swap move r> ;
: save-cell ( var -- ) cell save-text drop ;
: restore-text ( addr n -- ) dup free-saved-space -rot move ;
: restore-cell ( var -- ) cell restore-text ;

: interpret-text ( ... addr n -- ... )
  tib >r  #tib @ >r  >in @ >r  fblk @ >r  blk @ >r
  #tib !  'tib !  >in off  fblk off  blk off  interpret
  r> blk !  r> fblk !  r> >in !  r> #tib !  r> 'tib ! ;
public

: PUSHTIB ( -- ) \ Save the input line and the place in it.
  tib #tib @ save-text drop  'tib save-cell  #tib save-cell  >in save-cell  fblk save-cell ;
: PULLTIB ( -- ) \ Go back to the input that PUSHTIB saved.
  fblk restore-cell  >in restore-cell  #tib restore-cell  'tib restore-cell  tib #tib @ restore-text ;
: $INTERPRET ( ... addr n -- ... ) \ Interpret text as if it were a line of the source.
  \ Text just above HERE would be overwritten by what it defines.
  over here - 1024 u< if dup>r save-text r@ interpret-text r> free-saved-space drop else interpret-text then ;
