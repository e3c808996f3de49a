\ The serial port. A request serves one transfer at a time, so open one to read and one to write.

include? task-exec_support ju:exec_support
include? devices_serial_h ji:devices/serial.j
include? task-device-calls ju:device-calls
anew TASK-SERIAL ( -- ) \ Marks this file.

private
: free-serial-request ( request -- ) dup s@ mn_ReplyPort deleteport() freeblock ;
: new-serial-request ( 0name -- request | 0 )
  0 createport() dup if dup sizeof() IOExtSer createextio() dup if nip else swap deleteport() then then ;
public

: SERIAL.OPEN ( flags 0name -- request error | 0 error ) \ Open serial.device, with a reply port of that name.
  new-serial-request dup 0= if nip -1 exit then
  tuck s! ser_SerFlags  0" serial.device" 0 2 pick 0 opendevice()
  dup if swap free-serial-request 0 swap then ;
: SERIAL.CLOSE ( request | 0 -- ) ?dup if dup closedevice() free-serial-request then ; \ Undo SERIAL.OPEN.
: SERIAL.SETPARAMS ( request -- error ) SDCMD_SETPARAMS over s! io_Command doio() ; \ Put the request's ser_ members into force.
: SERIAL.SET.BUF ( addr n request -- ) tuck s! io_Length s! io_Data ; \ Say where a transfer's bytes are.
: SERIAL.BEGINIO() ( request -- ) 0 over s! io_Flags beginio() drop ; \ Start a request that will be replied to.
: SERIAL.READ ( addr n request -- error ) CMD_READ transfer-request doio() ; \ Wait for n bytes.
: SERIAL.WRITE ( addr n request -- error ) CMD_WRITE transfer-request doio() ; \ Send n bytes.
: SERIAL.READ.ASYNC ( addr n request -- ) CMD_READ transfer-request serial.beginio() ; \ Start reading; WAITIO() waits for the end.
: SERIAL.WRITE.ASYNC ( addr n request -- ) CMD_WRITE transfer-request serial.beginio() ; \ Start sending; WAITIO() waits for the end.
: DUMP.SERREQ ( request -- ) \ Print the settings in a request.
  >newline ." Baud " dup s@ ser_Baud .  ." data bits " dup s@ ser_ReadLen .
  ." stop bits " dup s@ ser_StopBits .  ." flags " s@ ser_SerFlags .hex cr ;
