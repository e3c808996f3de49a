\ Intuition's messages to a window, unpacked into variables.

include? task-amiga_graph ju:amiga_graph
include? task-exec_support ju:exec_support
anew TASK-AMIGA_EVENTS ( -- ) \ Marks this file.

variable EV-LAST-CODE ( -- addr ) \ Holds the key, button or menu number of the last event.
variable EV-LAST-QUALIFIER ( -- addr ) \ Holds the shift keys of the last event.
variable EV-LAST-IADDRESS ( -- addr ) \ Holds the gadget or other object of the last event.
variable EV-LAST-WINDOW ( -- addr ) \ Holds the window of the last event.
variable EV-LAST-MOUSEX ( -- addr ) \ Holds the mouse's x at the last event.
variable EV-LAST-MOUSEY ( -- addr ) \ Holds the mouse's y at the last event.
variable EV-LAST-SECONDS ( -- addr ) \ Holds the seconds of the last event.
variable EV-LAST-MICROS ( -- addr ) \ Holds the microseconds of the last event.
variable EV-CUR-SECONDS ( -- addr ) \ Holds the seconds of the last click.
variable EV-CUR-MICROS ( -- addr ) \ Holds the microseconds of the last click.
variable EV-PREV-SECONDS ( -- addr ) \ Holds the seconds of the click before.
variable EV-PREV-MICROS ( -- addr ) \ Holds the microseconds of the click before.
-6 constant GR%_XFUDGE ( -- n ) \ What EV.GETXY00 adds to x if no window has had an event.
-12 constant GR%_YFUDGE ( -- n ) \ What EV.GETXY00 adds to y if no window has had an event.

private
variable event-class ( -- addr )
: note-click ( -- )
  ev-cur-seconds @ ev-prev-seconds !  ev-last-seconds @ ev-cur-seconds !
  ev-cur-micros @ ev-prev-micros !  ev-last-micros @ ev-cur-micros ! ;
public

: PARSE.PORT.MSG ( message -- ) \ Copy an IntuiMessage to the EV- variables.
  >r r@ s@ im_Code ev-last-code !  r@ s@ im_Qualifier ev-last-qualifier !
  r@ s@ im_IAddress ev-last-iaddress !  r@ s@ im_IDCMPWindow ev-last-window !
  r@ s@ im_MouseX ev-last-mousex !  r@ s@ im_MouseY ev-last-mousey !
  r@ s@ im_Seconds ev-last-seconds !  r@ s@ im_Micros ev-last-micros !  r> s@ im_Class event-class !
  event-class @ MOUSEBUTTONS =  ev-last-code @ SELECTDOWN = and if note-click then ;
: (GET.PORT.MSG) ( port -- message | 0 ) getmsg() dup if dup parse.port.msg then ; \ Take and unpack the oldest message.
: GET.PORT.MSG ( port -- class | 0 ) \ Take, unpack and reply to the oldest message.
  event-class off  (get.port.msg) ?dup if ReplyMsg() then  event-class @ ;

: EV.GETCLASS ( window -- class | 0 ) s@ wd_UserPort get.port.msg ; \ Take a window's next event, if it has one.
: EV.WAIT ( window -- ) s@ wd_UserPort WaitPort() drop ; \ Sleep until a window has an event.
private
\ Stops after an event of one of these classes, or when there is none left.
: skip-events ( classes -- found? )
  gr-curwindow @ 0= if drop false exit then
  begin gr-curwindow @ ev.getclass  2dup and over 0= or 0= while drop repeat  nip 0 (<>) ;
public
: EV.FLUSH ( -- ) 0 skip-events drop ; \ Discard the current window's events.
: ?CLOSEBOX ( -- flag ) CLOSEWINDOW skip-events ; \ Discard the current window's events up to a click on its close gadget; true if there is one.
: EV.GETXY ( -- x y ) ev-last-mousex @ ev-last-mousey @ ; \ The mouse at the last event, from the window's corner.
: EV.GETXY00 ( -- x y ) \ Like EV.GETXY, from inside the border, where a GIMMEZEROZERO window draws.
  ev-last-window @ ?dup if left-top-border negate swap negate swap else gr%_xfudge gr%_yfudge then
  ev.getxy rot + >r + r> ;
: EV.2CLICK? ( -- flag ) \ True if the last two clicks make a double click.
  ev-prev-seconds @ ev-prev-micros @ ev-cur-seconds @ ev-cur-micros @ call intuition_lib DoubleClick w->s 0= 0= ;
