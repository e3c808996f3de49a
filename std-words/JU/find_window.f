\ Finding a window of the active screen by its title.

getmodule includes
include? intuition_intuitionbase_h ji:intuition/intuitionbase.j
anew TASK-FIND_WINDOW ( -- ) \ Marks this file.

: WindowToFront() ( window -- ) callvoid intuition_lib WindowToFront ; \ Put a window before the others.
: ActivateWindow() ( window -- ) callvoid intuition_lib ActivateWindow ; \ Give a window the keyboard.
: GET.FIRST.WINDOW ( -- window | 0 ) \ The first window of the active screen.
  intuition? intuition_lib @ s@ ib_ActiveScreen dup if s@ sc_FirstWindow then ;

private
: title-starts? ( $text window -- flag ) s@ wd_Title dup if >r count r> text=? else nip then ;
: window-titled ( $text -- window | 0 )
  get.first.window begin dup while 2dup title-starts? 0= while s@ wd_NextWindow repeat then nip ;
public
: $FindWindow ( $text -- window true | false ) window-titled dup if true then ; \ The first window whose title starts with the text.
: JForthToFront ( -- ) \ Bring forward and activate the window whose title starts with JForth, if there is one.
  " JForth" window-titled ?dup if dup WindowToFront() ActivateWindow() then ;
