\ console.device in a window of your own. One request writes, and another waits for keys.

include? task-exec_support ju:exec_support
include? task-locals ju:locals
include? devices_inputevent_h ji:devices/inputevent.j
anew TASK-CONSOLESUPPORT ( -- ) \ Marks this file.

private
: start-read ( addr n request -- ) CMD_READ transfer-request sendio() drop ;
\ The key is taken before its place is offered to the device again.
: take-key ( request addr -- char ) dup c@ -rot swap 1 swap start-read ;
public

: OpenConsole() ( writer reader window -- error ) \ Open a console in a window, for both requests.
  { writer reader pane }  pane writer s! io_Data  sizeof() Window writer s! io_Length
  0" console.device" 0 writer 0 opendevice()
  writer .. io_Device reader .. io_Device 2 cells move ;
: ConWrite() ( writer addr n -- ) rot CMD_WRITE transfer-request doio() drop ; \ Print text.
: ConPutStr() ( writer 0text -- ) -1 ConWrite() ; \ Print text that ends in a zero byte.
private
variable console-char ( -- addr )
public
: ConPutChar() ( writer char -- ) console-char c!  console-char 1 ConWrite() ; \ Print a character.

: QueueReads() ( reader addr n -- ) rot start-read ; \ Ask for up to n keys, without waiting for them.
: QueueRead() ( reader addr -- ) 1 QueueReads() ; \ Ask for one key; needed once before ConGetChar() or ConMayGetChar().
: ConMayGetChar() ( reader port addr -- char | -1 ) \ The key that has arrived at addr, if any; asks for the next.
  swap getmsg() if take-key else 2drop -1 then ;
: ConGetChar() ( port reader addr -- char ) \ Wait for a key to arrive at addr; asks for the next.
  rot begin dup getmsg() 0= while dup waitport() drop repeat drop take-key ;

variable NumConverted ( -- addr ) \ Holds how many characters the last conversion gave; -1 if they did not fit, -2 for no key.
: RawKeyConvert(+) ( event addr max keymap device -- ) \ Turn an InputEvent into characters; keymap may be 0.
  console_lib @ >r console_lib !  call console_lib RawKeyConvert NumConverted !  r> console_lib ! ;
private
InputEvent key-event ( -- event )
\ Behind im_IAddress are the keys that came before, among them any accent.
: message>event ( message -- event )
  IECLASS_RAWKEY key-event s! ie_Class  dup s@ im_Code key-event s! ie_Code
  dup s@ im_Qualifier key-event s! ie_Qualifier
  s@ im_IAddress dup if @ then key-event s! ie_addr  key-event ;
public
: DeadKeyConvert(+) ( message addr max keymap device -- ) \ Like RawKeyConvert(+), for an IntuiMessage.
  { message buffer room keys console }  message s@ im_Class RAWKEY - if -2 NumConverted ! exit then
  message message>event buffer room keys console RawKeyConvert(+) ;

private
: free-console-half ( port | 0 request | 0 -- ) ?dup if deletestdio() then  ?dup if deleteport() then ;
public
: AttachStdIO ( port -- port request true | port false ) dup createstdio() dup if true then ; \ Make a request that is replied to a port.
: @ConsoleIO ( -- port request true | false ) \ Make a port and a request.
  0 0 createport() dup 0= ?exit  AttachStdIO if true else deleteport() false then ;
: DeleteConsoleIO ( wport writer rport reader -- ) free-console-half free-console-half ; \ Free two ports and their requests.

private
\ Both are 0 for lack of memory.
: new-console-half ( -- port request ) @ConsoleIO 0= if 0 0 then ;
public
: GetConsole() ( window -- wport writer rport reader true | false ) \ Make the ports and requests, and open a console with them.
  new-console-half new-console-half { pane wport writer rport reader }
  wport writer rport reader
  writer 0= reader 0= or if false else writer reader pane OpenConsole() 0= then
  if true else DeleteConsoleIO false then ;
.need AbortIO()
: AbortIO() ( request -- ) call-void exec_lib AbortIO ; \ Ask for a request to be stopped. That of JU:device-calls stays, if it came first.
.then
private
\ A request that was never sent has no command, and must not be waited for.
: finish-request ( request -- )
  dup s@ io_Command 0= if drop exit then
  dup checkio() 0= if dup call-void exec_lib AbortIO then  waitio() drop ;
public
: ReleaseConsole() ( wport writer rport reader -- ) dup finish-request  2 pick closedevice()  DeleteConsoleIO ; \ Undo GetConsole().
