\ Bouncing copper bars. There is no bitmap: the copper changes the background colour on every line.
\ The left mouse button ends the program.

include? { ju:locals
include? loadview() ju:graph_support
include? GfxBase ji:graphics/gfxbase.j
include? f* jflt:float.ffp

hex
DFF080 constant cop1lc    \ where the copper starts each frame
BFE001 constant ciaa-pra  \ bit 6 is low while the left button is down
100 constant bplcon0
180 constant color00
create hues  100 w, 110 w, 010 w, 011 w, 001 w, 101 w,
decimal

6 constant #bars
30 constant bar-height
44 constant top-line
200 constant #lines

\ The compiler works the bounce out, so the program needs no floats.
128 constant #steps
#steps carray heights
fpinit
: fill-heights ( -- )
  #steps 0 do  2pi i float f* #steps float f/ fsin 1.0 f+  #lines bar-height - 2/ float f* int  i heights c!  loop ;
fill-heights
fpterm

\ The list turns the bit planes off, has a WAIT and a MOVE for each line, and then ends.
0 value list
#lines 2+ 8 * constant list-size
: line-colour ( line -- addr )  8 * list + 10 + ;
: build-list ( -- )
  bplcon0 list w!  $ 0200 list 2+ w!
  #lines 1+ 0 do
    i top-line + 8 shift 7 or  i line-colour 6 - w!  $ FFFE i line-colour 4 - w!  color00 i line-colour 2- w!
  loop
  $ FFFFFFFE #lines line-colour 2+ ! ;

: bar { top hue -- }
  bar-height 2/ 0 do
    hue i 1+ *  dup top i + line-colour w!  top bar-height + 1- i - line-colour w!
  loop ;
: draw-frame { frame -- }
  #lines 0 do  0 i line-colour w!  loop
  #bars 0 do  frame i 9 * + #steps mod heights c@  hues i 2* + w@ bar  loop ;

: clicked? ( -- flag )  ciaa-pra absc@ 64 and 0= ;
: bounce ( -- )  0 begin  WaitTOF()  dup draw-frame 1+  clicked? until drop ;

: main { | old-view -- }
  graphics?  memf_chip memf_clear | list-size allocblock? -> list  build-list
  graphics_lib @ s@ gb_ActiView -> old-view
  0 loadview()  2 wait.frames  list cop1lc abs!
  bounce
  graphics_lib @ s@ gb_copinit cop1lc abs!  old-view loadview()  2 wait.frames
  list freeblock  -graphics ;
