\ Changing the date of a file, on every Kickstart.

include? task-dos-support ju:dos-support
include? task-exec_support ju:exec_support
include? task-locals ju:locals
anew TASK-SETDATE.F ( -- ) \ Marks this file.

: DeviceProc() ( 0name -- port | 0 ) call dos_lib DeviceProc ; \ The port of the handler behind a file name.

private
\ A packet rides on a message; each points at the other.
: new-packet ( -- packet | 0 )
  allocstruct StandardPacket dup if  dup .. sp_Pkt  2dup s! dp_Link  dup rot s! ln_Name  then ;
\ The reply comes to the port that a process keeps for this, as it does for dos.library's own packets.
: exchange-packet ( port packet -- )
  this-process pr_MsgPort + { handler packet reply }
  reply packet s! dp_Port  handler packet s@ dp_Link putmsg()
  begin reply waitport() drop  reply getmsg() until ;
public
: SENDPKT ( port action args #args -- result ) \ Send a DOS packet, and wait for its first result; 0 is failure.
  new-packet { handler action args #args packet }  packet 0= if 0 exit then
  action packet s! dp_Type  args packet .. dp_Arg1 #args 7 min cells move
  handler packet exchange-packet  packet s@ dp_Res1  packet s@ dp_Link freeblock ;

private
34 constant set-date-action ( -- n )
create date-arguments ( -- addr ) 4 cells allot
: parent-lock ( 0name -- lock | 0 )
  ACCESS_READ call dos_lib Lock dup if dup parentdir() swap callvoid dos_lib UnLock then ;
\ The handler wants the folder's lock and, as a BCPL string, the last part of the name.
: set-date-by-packet ( 0name date -- flag )
  { name date | folder leaf }
  name parent-lock -> folder  memf_public 256 allocblock -> leaf
  folder 0= leaf 0= or if false else
    name 0count strip-pathname 255 min leaf lplace
    folder date-arguments cell+ !  leaf 2 -shift date-arguments 8 + !  date date-arguments 12 + !
    name DeviceProc() set-date-action date-arguments 4 sendpkt
  then
  leaf if leaf freeblock then  folder if folder callvoid dos_lib UnLock then ;
public
: SETDATE ( 0name datestamp -- flag ) \ Set the date of a file; zero is failure.
  dos_lib @ s@ lib_Version 36 < if set-date-by-packet else call dos_lib SetFileDate then ;
