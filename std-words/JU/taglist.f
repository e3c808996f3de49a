\ Building the tag lists that Kickstart 2.0 functions take.

anew TASK-TAGLIST ( -- ) \ Marks this file.

variable TAGLIST-BASE ( -- addr ) \ Holds the start of the list being built.
variable TAGLIST-HERE ( -- addr ) \ Holds the address of its closing zero.
create TAG-PAD ( -- addr ) 33 cells allot \ Room for a list of 16 tags.

: TAGLIST{ ( addr -- ) dup off  dup taglist-here !  taglist-base ! ; \ Start a list at addr.
: }TAGLIST ( -- addr ) taglist-base @ ; \ The list that has been built.
: TAG, ( x -- ) taglist-here @ !  cell taglist-here +!  taglist-here @ off ; \ Add a cell to the list.
: +TAG ( tag x -- ) swap tag, tag, ; \ Add a tag and its value.
: +TAG.ABS ( tag addr -- ) +tag ; \ Add a tag whose value is an address.
private
: count-tags ( addr -- n ) 0 begin 2dup 8 * + @ while 1+ repeat nip ;
: .tag ( x tag -- ) ." ATTR: " .  ." , VAL: " dup .  ." , (ADDR: " .hex ." )" cr ;
public
: TAGLIST.DUMP ( addr -- ) >newline dup count-tags 0 do dup i 8 * + d@ .tag loop drop ; \ Print the tags of a list, up to the first zero.
