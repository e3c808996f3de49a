\ Editing one icon at a time: GET-ICON, then the SET- words, then SAVE-ICON or ABORT-ICON.

getmodule includes
include? workbench_workbench_h ji:workbench/workbench.j
include? workbench_startup_h ji:workbench/startup.j
include? task-icon-support ju:icon-support
anew TASK-SET-ICON ( -- ) \ Marks this file.

variable theIcon ( -- addr ) \ Holds the DiskObject being edited, or 0.
: ICON-OPEN? ( -- ) theIcon @ 0= if " GET-ICON must come first." give-up then ; \ QUIT unless an icon is being edited.

private
: edited-icon ( -- icon ) icon-open? theIcon @ ;
\ The icon points at these, so it needs no memory that would have to be freed with it.
create tool-name ( -- addr ) 256 allot
create tool-window ( -- addr ) 256 allot
create icon-name ( -- addr ) 256 allot
: icon-text ( $text buffer -- 0text ) tuck $move dup $>0 ;
public

: ABORT-ICON ( -- ) theIcon @ if theIcon @ FreeDiskObject()  theIcon off then ; \ Give up the icon without saving it.
: $GET-ICON ( $name -- ) \ Start editing a file's icon, or QUIT.
  abort-icon  icon-name icon-text GetDiskObject()  dup 0= if icon-name report-missing quit then  theIcon ! ;
: $SAVE-ICON ( $name -- ) \ Write the icon for a file, or QUIT; either ends the editing.
  icon-name icon-text edited-icon PutDiskObject()  abort-icon  0= if " The icon cannot be written!" give-up then ;
: GET-ICON ( "name" -- ) fileword $get-icon ; \ $GET-ICON for the file named next.
: SAVE-ICON ( "name" -- ) fileword $save-icon ; \ $SAVE-ICON for the file named next.

: $SET-DEFAULT-TOOL ( $name -- ) tool-name icon-text edited-icon s! do_DefaultTool ; \ Choose the program that opens a project.
: SET-DEFAULT-TOOL ( "name" -- ) fileword $set-default-tool ; \ $SET-DEFAULT-TOOL for the name that follows.
: $SET-TOOLWINDOW ( $window -- ) tool-window icon-text edited-icon s! do_ToolWindow ; \ Choose a tool's window.
: SET-TOOLWINDOW ( "window" -- ) fileword $set-toolwindow ; \ $SET-TOOLWINDOW for the text that follows.
: SET-ICON-TYPE ( type -- ) edited-icon s! do_Type ; \ Make the icon a WBTOOL, a WBPROJECT or another kind.
: SET-STACKSIZE ( n -- ) edited-icon s! do_StackSize ; \ Choose the bytes of stack that Workbench gives the program.
: SET-DRAWERDATA ( addr -- ) edited-icon s! do_DrawerData ; \ Give a drawer's icon its DrawerData.
: SET-CURRENT-POS ( x y -- ) swap edited-icon .. do_CurrentX d! ; \ Place the icon in its window.
: SET-NO-POSITION ( -- ) NO_ICON_POSITION dup set-current-pos ; \ Let Workbench place the icon.
