\ Showing machine code while loading.

variable DISM-NAMES ( -- addr ) \ Holds true if listings name JForth's registers and the words called.
dism-names on
variable DISM-CYCLES ( -- addr ) \ Holds true if listings give each instruction's cycles.
variable DISM-ORIGIN ( -- addr ) \ Holds the address that listings count from.
: .REGNAMES? ( -- addr ) dism-names ; \ The same as DISM-NAMES.
: SHOW-CYCLES ( -- addr ) dism-cycles ; \ The same as DISM-CYCLES.

private
variable furthest-branch ( -- addr )
variable listing-done ( -- addr )
public

: INIT-DISM ( addr -- ) furthest-branch !  listing-done off ; \ Start a listing that DISM-WORD? continues.
: DISM-DONE? ( -- flag ) listing-done @ ; \ True if the last instruction shown ends the code.
: DISM-WORD? ( addr -- next done? ) \ Show one instruction.
  dism-origin @ dism-names @ dism-cycles @ (disassemble)
  swap furthest-branch @ max furthest-branch !  over furthest-branch @ > and listing-done !
  swap >newline $type cr  dism-done? ;
: RELDISM ( origin addr -- ) \ Show the code at addr, with addresses counted from origin.
  swap dism-origin !  dup init-dism  begin dism-word? until drop ;
: DISM ( addr -- ) 0 swap reldism ; \ Show the code at addr, up to the return that no branch passes.
: ADISM ( addr -- ) dism ; \ The same as DISM.
: RISM ( addr -- ) dup reldism ; \ Show the code at addr, with addresses counted from there.
: DEF ( "name" -- ) (parse-find) drop  >newline flushemit  dup (show-optimised) if drop else dism then ; \ Show a word's code.
