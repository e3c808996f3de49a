\ Windows, and drawing into the current RastPort.

getmodule includes
anew TASK-AMIGA_GRAPH ( -- ) \ Marks this file.

variable GR-CURWINDOW ( -- addr ) \ Holds the current window, or 0.
variable GR-CURRPORT ( -- addr ) \ Holds the RastPort that the GR. words draw into, or 0.
NewWindow WindowTemplate ( -- newwindow ) \ The NewWindow of GR.OPENTEST, free for other uses.
JAM2 constant GR_INSERT_MODE ( -- mode ) \ Drawing replaces what was there.
2 constant GR_XOR_MODE ( -- mode ) \ Drawing inverts what was there.
0 constant GR_XMIN ( -- x ) \ The left of a nominal drawing area.
620 constant GR_XMAX ( -- x ) \ The right of a nominal drawing area.
0 constant GR_YMIN ( -- y ) \ The top of a nominal drawing area.
190 constant GR_YMAX ( -- y ) \ The bottom of a nominal drawing area.

private
: current-rastport ( -- rastport ) gr-currport @ ;
: forget-window ( -- ) gr-curwindow off  gr-currport off ;
' forget-window at-prepare
\ Windows, screens, gadgets and menus all hold these four side by side.
: box! ( left top width height addr -- ) >r  r@ 6 + w!  r@ 4 + w!  r@ 2+ w!  r> w! ;
public

: NEWWINDOW.SETUP ( newwindow -- ) \ Describe a 640 by 160 Workbench window with all four system gadgets.
  >r r@ sizeof() NewWindow erase
  0 10 640 160 r@ box!  1 r@ s! nw_BlockPen
  [ CLOSEWINDOW MENUPICK or MOUSEBUTTONS or ] literal r@ s! nw_IDCMPFlags
  [ WINDOWSIZING WINDOWDRAG or WINDOWDEPTH or WINDOWCLOSE or REPORTMOUSE or GIMMEZEROZERO or ] literal r@ s! nw_Flags
  0" JForth" r@ s! nw_Title
  100 25 640 400 r@ .. nw_MinWidth box!  WBENCHSCREEN r> s! nw_Type ;
: OpenWindow() ( newwindow -- window | 0 ) call intuition_lib OpenWindow ; \ Open a window.
: CloseWindow() ( window -- ) callvoid intuition_lib CloseWindow ; \ Close a window.

: GR.MOVE ( x y -- ) current-rastport -rot callvoid graphics_lib Move ; \ Move the pen without drawing.
: GR.DRAW ( x y -- ) current-rastport -rot callvoid graphics_lib Draw ; \ Draw a line from the pen.
: GR.RECT ( x1 y1 x2 y2 -- ) >r >r current-rastport -rot r> r> callvoid graphics_lib RectFill ; \ Fill a rectangle; the second corner is the lower right.
: GR.SETRAST ( colour -- ) current-rastport swap callvoid graphics_lib SetRast ; \ Fill the whole RastPort.
: GR.TYPE ( addr n -- ) current-rastport -rot callvoid graphics_lib Text ; \ Draw text at the pen, which moves on.
: GR.TEXT ( $text -- ) count gr.type ; \ Draw a counted string at the pen.
: GR.XYTEXT ( x y $text -- ) -rot gr.move gr.text ; \ Draw a counted string with its baseline starting at x y.
: GR.NUMBER ( n -- ) n>text gr.type ; \ Draw a number at the pen.
: GR.TEXTLEN ( addr n -- pixels ) current-rastport -rot call graphics_lib TextLength w->s ; \ The width of text in the current font.

: GR.COLOR! ( colour -- ) current-rastport swap callvoid graphics_lib SetAPen ; \ Choose the drawing colour.
: GR.COLOR@ ( -- colour ) current-rastport .. rp_FgPen c@ ; \ The drawing colour.
: GR.BCOLOR! ( colour -- ) current-rastport swap callvoid graphics_lib SetBPen ; \ Choose the background colour.
: GR.BCOLOR@ ( -- colour ) current-rastport .. rp_BgPen c@ ; \ The background colour.
: GR.MODE! ( mode -- ) current-rastport swap callvoid graphics_lib SetDrMd ; \ Choose JAM1, JAM2 or COMPLEMENT.
: GR.MODE@ ( -- mode ) current-rastport .. rp_DrawMode c@ ; \ The drawing mode.
: GR.FONT! ( font | 0 -- ) ?dup if current-rastport swap callvoid graphics_lib SetFont then ; \ Choose the font; 0 keeps it.
: GR.FONT@ ( -- font ) current-rastport s@ rp_Font ; \ The current font.
: GR.HEIGHT! ( n -- ) drop ; \ Does nothing: the font decides the height of text.
: GR.HEIGHT@ ( -- n ) current-rastport s@ rp_TxHeight ; \ The height of the current font.

: GR.SET.CURWINDOW ( window | 0 -- ) dup gr-curwindow !  dup if s@ wd_RPort then gr-currport ! ; \ Draw into this window from now on.
: GR.OPENWINDOW ( newwindow -- window ) OpenWindow() dup 0= abort" The window did not open." ; \ Open a window, or abort.
: GR.OPENCURW ( newwindow -- window | 0 ) OpenWindow() dup if dup gr.set.curwindow then ; \ Open a window and make it current.
: GR.CLOSEWINDOW ( window -- ) dup gr-curwindow @ = if forget-window then CloseWindow() ; \ Close a window, which stops being current.
: GR.CLOSECURW ( -- ) gr-curwindow @ ?dup if gr.closewindow then ; \ Close the current window, if there is one.
: GR.INIT ( -- ) \ Open the graphics and Intuition libraries, and reset the pens of any current RastPort.
  graphics? intuition?  current-rastport if 1 gr.color!  0 gr.bcolor!  JAM2 gr.mode! then ;
: GR.TERM ( -- ) -intuition -graphics ; \ Close both libraries; close the windows first.
: GR.CHECK ( -- ) gr-curwindow @ 0= abort" No window is open." ; \ Abort unless there is a current window.
: GR.OPENTEST ( -- ) gr.init  WindowTemplate dup newwindow.setup gr.openwindow gr.set.curwindow ; \ Open a default window and make it current, or abort.

: GR.CHANGE.IDCMP ( flags -- ) gr-curwindow @ swap callvoid intuition_lib ModifyIDCMP ; \ Choose the events of the current window.
: GR.TRACK.MOUSE ( flag -- ) \ Turn the current window's MOUSEMOVE events on or off.
  MOUSEMOVE swap if dup else 0 then  swap comp gr-curwindow @ s@ wd_IDCMPFlags and or gr.change.idcmp ;

private
: left-top-border ( window -- width height ) dup s@ wd_BorderLeft swap s@ wd_BorderTop ;
: inner-size ( window -- width height )
  >r r@ s@ wd_Width r@ s@ wd_BorderRight -  r@ s@ wd_Height r@ s@ wd_BorderBottom -  r> left-top-border rot swap - >r - r> ;
\ A GIMMEZEROZERO window counts from inside its border.
: inner-corner ( window -- x y ) dup s@ wd_Flags GIMMEZEROZERO and if drop 0 0 else left-top-border then ;
public
: GR.WINDOW.RECT ( -- x1 y1 x2 y2 ) \ The corners of the current window's inside.
  gr-curwindow @ inner-corner  2dup gr-curwindow @ inner-size  rot + 1- >r + 1- r> ;

private
: rectangle-in ( x1 y1 x2 y2 colour mode -- )
  gr.mode@ >r gr.color@ >r  gr.mode! gr.color! gr.rect  r> gr.color! r> gr.mode! ;
public
: GR.CLEAR ( -- ) gr.window.rect 0 JAM2 rectangle-in ; \ Fill the current window with colour 0.
: GR.HIGHLIGHT ( x1 y1 x2 y2 -- ) 3 gr_xor_mode rectangle-in ; \ Invert a rectangle.
: GR.DEHIGHLIGHT ( x1 y1 x2 y2 -- ) gr.highlight ; \ Undo GR.HIGHLIGHT.
