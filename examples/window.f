\ Times tables as string art, in a Workbench window.
\ Pins stand in a circle, and a thread runs from each pin n to pin 2n, 3n or 4n.
\ Click for the next tables; the close gadget ends the program.

include? gr.init ju:amiga_graph
include? ev.wait ju:amiga_events
include? { ju:locals
include? f* jflt:float.ffp

\ The floats run only in the compiler. The executable holds just this table of integers.
90 constant #pins
#pins array sines
fpinit
: fill-sines ( -- )  #pins 0 do  2pi i float f* #pins float f/ fsin 1000.0 f* fix  i sines !  loop ;
fill-sines
fpterm

\ Workbench pixels are twice as high as they are wide.
88 constant x-radius
44 constant y-radius
: pin { n centre -- x y }
  n #pins mod sines @ x-radius * 1000 / centre +
  n #pins 4 / + #pins mod sines @ y-radius * 1000 / 52 + ;

: threads { table centre -- }
  #pins 0 do  i centre pin gr.move  i table * centre pin gr.draw  loop
  centre 32 - 112 " times " gr.xytext  table gr.number ;

: show { first -- }
  gr.clear  3 0 do  i 1+ gr.color!  first i +  i 190 * 100 + threads  loop ;

NewWindow wish
: open-window ( -- window | 0 )
  wish newwindow.setup
  0" String art" wish s! nw_Title
  16 wish s! nw_LeftEdge  30 wish s! nw_TopEdge  604 wish s! nw_Width  136 wish s! nw_Height
  wish gr.opencurw ;

: next-event ( -- class )  gr-curwindow @ dup ev.wait ev.getclass ;

: main { | first -- }
  gr.init  open-window if
    2 -> first  first show
    begin next-event dup CLOSEWINDOW - while
      MOUSEBUTTONS =  ev-last-code @ SELECTDOWN = and if 3 +-> first  first show then
    repeat drop
    gr.closecurw
  then gr.term ;
