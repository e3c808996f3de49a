\ The file and font requesters of Kickstart 2.0. Run ASL? first.

include? task-graph_support ju:graph_support
include? task-taglist ju:taglist
include? libraries_asl_h ji:libraries/asl.j
anew TASK-ASL_SUPPORT ( -- ) \ Marks this file.

: AllocASLRequest() ( type tags -- request | 0 ) call asl_lib AllocAslRequest ; \ Make a requester.
: AllocFileRequest() ( -- request | 0 ) call asl_lib AllocFileRequest ; \ Make a file requester.
: FreeASLRequest() ( request -- ) callvoid asl_lib FreeAslRequest ; \ Free a requester.
: ASLRequest() ( request tags -- flag ) call asl_lib AslRequest ; \ Show a requester; zero if it was cancelled.
: RequestFile() ( request -- flag ) call asl_lib RequestFile ; \ Show a file requester; zero if it was cancelled.

private
\ A folder that is empty, or ends in a colon or slash, has no last part and needs nothing after it.
: folder-separator ( addr n -- addr' 0|1 ) strip-pathname nip 1 min 0" /" swap ;
public
: ASL.FILENAME>PAD ( request -- ) \ Put the chosen path at PAD as a counted string.
  dup s@ rf_Dir 0count 128 min pad lplace  pad count folder-separator pad $append
  s@ rf_File 0count 108 min pad $append ;

private
\ Gives the requester, which the caller must free, unless the user has cancelled it.
: show-requester ( 0title type -- request | 0 )
  asl?  tag-pad taglist{ ASL_Hail rot +tag }taglist AllocASLRequest()
  dup if dup 0 ASLRequest() 0= if FreeASLRequest() 0 then then ;
: requested-font ( 0title -- font | 0 )
  ASL_FontRequest show-requester dup if
    diskfont?  dup .. fo_Attr opendiskfont()  swap FreeASLRequest()
  then ;
public
: ASL.REQUEST.FILE ( 0title -- $name true | false ) \ Ask for a file; its path is at PAD.
  ASL_FileRequest show-requester dup if dup asl.filename>pad FreeASLRequest() pad true then ;
: ASL.REQUEST.FONT ( 0title -- font true | false ) requested-font dup if true then ; \ Ask for a font, and open it.
