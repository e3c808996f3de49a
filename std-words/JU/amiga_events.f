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
variable EV-CUR-SECONDS ( -- addr ) \ Holds the seconds of the last event.
variable EV-CUR-MICROS ( -- addr ) \ Holds the microseconds of the last event.
variable EV-LAST-SECONDS ( -- addr ) \ Holds the seconds of the last click.
variable EV-LAST-MICROS ( -- addr ) \ Holds the microseconds of the last click.
variable EV-PREV-SECONDS ( -- addr ) \ Holds the seconds of the click before.
variable EV-PREV-MICROS ( -- addr ) \ Holds the microseconds of the click before.
-6 constant GR%_XFUDGE ( -- n ) \ What EV.GETXY00 adds to x if no window has had an event.
-12 constant GR%_YFUDGE ( -- n ) \ What EV.GETXY00 adds to y if no window has had an event.

private
: note-click ( -- )
  ev-last-seconds @ ev-prev-seconds !  ev-last-micros @ ev-prev-micros !
  ev-cur-seconds @ ev-last-seconds !  ev-cur-micros @ ev-last-micros ! ;
public

: PARSE.PORT.MSG ( message -- ) \ Copy an IntuiMessage to the EV- variables.
  >r r@ s@ im_Code ev-last-code !  r@ s@ im_Qualifier ev-last-qualifier !
  r@ s@ im_IAddress ev-last-iaddress !  r@ s@ im_IDCMPWindow ev-last-window !
  r@ s@ im_MouseX ev-last-mousex !  r@ s@ im_MouseY ev-last-mousey !
  r@ s@ im_Seconds ev-cur-seconds !  r@ s@ im_Micros ev-cur-micros !
  r@ s@ im_Class MOUSEBUTTONS =  r> s@ im_Code SELECTDOWN = and if note-click then ;
: (GET.PORT.MSG) ( port -- message | 0 ) getmsg() ; \ The same as GETMSG().
: GET.PORT.MSG ( port -- class | 0 ) \ Take, unpack and reply to the oldest message.
  (get.port.msg) dup if dup parse.port.msg  dup s@ im_Class swap ReplyMsg() then ;

: EV.GETCLASS ( window -- class | 0 ) s@ wd_UserPort get.port.msg ; \ Take a window's next event, if it has one.
: EV.WAIT ( window -- ) s@ wd_UserPort WaitPort() drop ; \ Sleep until a window has an event.
: EV.FLUSH ( -- ) begin gr-curwindow @ ev.getclass 0= until ; \ Discard the current window's events.
: ?CLOSEBOX ( -- flag ) gr-curwindow @ ev.getclass CLOSEWINDOW = ; \ Take the current window's next event; true if it is the close gadget.
: EV.GETXY ( -- x y ) ev-last-mousex @ ev-last-mousey @ ; \ The mouse at the last event, from the window's corner.
: EV.GETXY00 ( -- x y ) \ Like EV.GETXY, from inside the border, where a GIMMEZEROZERO window draws.
  ev-last-window @ ?dup if dup s@ wd_BorderLeft negate swap s@ wd_BorderTop negate else gr%_xfudge gr%_yfudge then
  ev.getxy rot + >r + r> ;
: EV.2CLICK? ( -- flag ) \ True if the last two clicks make a double click.
  ev-prev-seconds @ ev-prev-micros @ ev-last-seconds @ ev-last-micros @ call intuition_lib DoubleClick w->s 0= 0= ;
