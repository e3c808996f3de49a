\ Text as a list of bytes, with a cursor for parsing.

include? task-elmnts jo:elmnts
anew TASK-OBJ_STRING ( -- ) \ Marks this file.
method LOAD: ( addr n -- ) \ Replace the text.
method APPEND: ( addr n -- ) \ Add text at the end.
method COUNT: ( -- addr n ) \ The text.
method TYPE: ( -- ) \ Print the text.
method TOUPPER: ( -- ) \ Fold the text to upper case.
method TOLOWER: ( -- ) \ Fold the text to lower case.
method STRIP: ( char -- ) \ Remove every such character.
method ?NOW.AT: ( -- index ) \ The cursor.
method WORD: ( char -- $text ) \ The text at PAD from the cursor up to char, which the cursor passes.
method SMART.WORD: ( xt -- $text ) \ Like WORD:, up to a character for which xt is true.
method READLINE: ( file -- n | -1 ) \ Replace the text with the next line of a file.
method WRITELINE: ( file -- ) \ Write the text and a line feed.

:class OB.STRING ( "name" -- ) <super ob.elmnts \ Define a string.
private
: end-word ( start -- $text )
  dup iv-pntr + iv-current rot - 255 min pad lplace pad  manyleft: self 0> if foreward: self then ;
: char-at-cursor ( -- char ) iv-current at.self ;
public
  :m init: init: super  1 iv=> iv-width ;m
  :m new: 1 new: super ;m
  :m get: at.self ;m
  :m put: to.self ;m
  :m add: room-for-element to.self ;m
  :m next: step-cursor at.self ;m
  :m ?now.at: iv-current ;m
  :m count: iv-pntr iv-many ;m
  :m type: count: self type ;m
  :m toupper: count: self upper ;m
  :m tolower: count: self over + swap do i c@ >lower i c! loop ;m
  :m append: iv-many over iv-#elements check-elements  dup>r count: self + swap move  r> iv+> iv-many ;m
  :m load: empty: self append: self ;m
  :m copy: dup data.addr: [] swap many: [] load: self ;m
  :m strip: 0 iv-many 0 do over i at.self - if i at.self over to.self 1+ then loop iv=> iv-many drop ;m
  :m word:
    iv-current swap  begin manyleft: self 0> while dup char-at-cursor - while foreward: self repeat then drop
    end-word ;m
  :m smart.word:
    iv-current >r >r  begin manyleft: self 0> while char-at-cursor r@ execute 0= while foreward: self repeat then
    rdrop r> end-word ;m
  :m readline:
    empty: self  begin
      dup fkey case
        eol of drop iv-many exit endof
        eof of drop iv-many dup 0= or exit endof
        dup add: self
      endcase
    again ;m
  :m writeline: dup count: self fwrite drop  eol femit ;m
  ;class
