\ Changing the date of a file, on every Kickstart.

include? task-dos-support ju:dos-support
include? task-exec_support ju:exec_support
include? task-locals ju:locals
anew TASK-SETDATE.F ( -- ) \ Marks this file.

: DeviceProc() ( 0name -- port | 0 ) call dos_lib DeviceProc ; \ The port of the handler behind a file name.
: SENDPKT ( port action args #args -- result ) \ Send a DOS packet, and wait for its first result; 0 is failure.
  { handler action args #args | reply packet }
  0 0 createport() -> reply  allocstruct StandardPacket -> packet
  reply 0= packet 0= or if 0 else
    packet .. sp_Pkt >r  r@ packet s! ln_Name  packet r@ s! dp_Link  reply r@ s! dp_Port
    action r@ s! dp_Type  args r@ .. dp_Arg1 #args 7 min cells move
    handler packet putmsg()  reply waitport() drop  reply getmsg() drop  r> s@ dp_Res1
  then
  packet if packet freeblock then  reply if reply deleteport() then ;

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
