\ Custom screens.

include? task-amiga_graph ju:amiga_graph
include? task-graph_support ju:graph_support
anew TASK-SCREEN_SUPPORT ( -- ) \ Marks this file.

: OPENSCREEN() ( newscreen -- screen | 0 ) call intuition_lib OpenScreen ; \ Open a screen.
: CLOSESCREEN() ( screen -- ) callvoid intuition_lib CloseScreen ; \ Close a screen.
: SHOWTITLE() ( screen flag -- ) callvoid intuition_lib ShowTitle ; \ Put the title bar before or behind backdrop windows.
: MOVESCREEN() ( screen dx dy -- ) callvoid intuition_lib MoveScreen ; \ Drag a screen.
: SCREENTOBACK() ( screen -- ) callvoid intuition_lib ScreenToBack ; \ Put a screen behind the others.
: SCREENTOFRONT() ( screen -- ) callvoid intuition_lib ScreenToFront ; \ Put a screen before the others.
: MAKESCREEN() ( screen -- ) callvoid intuition_lib MakeScreen ; \ Make a screen's copper lists again.
: RETHINKDISPLAY() ( -- ) callvoid intuition_lib RethinkDisplay ; \ Merge and show the copper lists of all screens.
: REMAKEDISPLAY() ( -- ) callvoid intuition_lib RemakeDisplay ; \ MAKESCREEN() every screen, then RETHINKDISPLAY().

: NEWSCREEN.SETUP ( newscreen -- ) \ Describe a 320 by 200 custom screen of four colours.
  >r r@ sizeof() NewScreen erase  0 0 320 200 r@ box!  2 r@ s! ns_Depth  1 r@ s! ns_BlockPen
  CUSTOMSCREEN r@ s! ns_Type  0" JForth" r> s! ns_DefaultTitle ;

BACKDROP BORDERLESS or WINDOWCLOSE or REPORTMOUSE or value S>B_FLAGS ( -- flags ) \ The window flags of SCREEN>BACKWINDOW; a VALUE.
CLOSEWINDOW MOUSEBUTTONS or VANILLAKEY or MENUPICK or GADGETUP or GADGETDOWN or
value S>B_IDCMPFLAGS ( -- flags ) \ The events of SCREEN>BACKWINDOW; a VALUE.

private
NewScreen bitmap-screen ( -- newscreen )
NewWindow back-window ( -- newwindow )
public
: BITMAP>SCREEN ( bitmap modes -- screen | 0 ) \ Open a screen that shows a bitmap.
  bitmap-screen >r r@ newscreen.setup  r@ s! ns_ViewModes
  dup bitmap>wh r@ s! ns_Height r@ s! ns_Width  dup s@ bm_Depth r@ s! ns_Depth  r@ s! ns_CustomBitMap
  [ CUSTOMSCREEN CUSTOMBITMAP or ] literal r@ s! ns_Type  r> openscreen() ;
: SCREEN>BACKWINDOW ( screen -- window | 0 ) \ Open a window that covers a screen, and make it current.
  back-window >r r@ newwindow.setup
  0 0 2 pick s@ sc_Width 3 pick s@ sc_Height r@ box!  r@ s! nw_Screen  CUSTOMSCREEN r@ s! nw_Type
  s>b_flags r@ s! nw_Flags  s>b_idcmpflags r@ s! nw_IDCMPFlags  0 r@ s! nw_Title  r> gr.opencurw ;
: SCREEN>VIEW ( screen -- view | 0 ) \ Bring a screen to the front, and make a View of it for LOADVIEW().
  { shown | copy }  shown screentofront()  allocstruct View dup -> copy  dup 0= ?exit
  call intuition_lib ViewAddress copy sizeof() View move
  0 copy s! v_LOFCprList  0 copy s! v_SHFCprList
  copy shown .. sc_ViewPort makevport()  copy mrgcop() ;
