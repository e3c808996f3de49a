\ Tasks, signals, message ports and device requests.

getmodule includes
include? list.first() ju:exec_lists

anew TASK-EXEC_SUPPORT ( -- ) \ Marks this file.

: DISABLE() ( -- ) call-void exec_lib Disable ; \ Hold back interrupts.
: ENABLE() ( -- ) call-void exec_lib Enable ; \ Undo one DISABLE().
: FINDTASK() ( 0name|0 -- task|0 ) call-value exec_lib FindTask ; \ The task of that name, or this one.
: ALLOCSIGNAL() ( bit|-1 -- bit|-1 ) call-value exec_lib AllocSignal b->s ; \ Take a signal; -1 asks for any.
: FREESIGNAL() ( bit -- ) call-void exec_lib FreeSignal ; \ Give a signal back.

: ADDPORT() ( port -- ) call-void exec_lib AddPort ; \ Make a port public.
: REMPORT() ( port -- ) call-void exec_lib RemPort ; \ Undo ADDPORT().
: FINDPORT() ( 0name -- port|0 ) call-value exec_lib FindPort ; \ The public port of that name.
: PUTMSG() ( port message -- ) call-void exec_lib PutMsg ; \ Send a message.
: GETMSG() ( port -- message|0 ) call-value exec_lib GetMsg ; \ Take the oldest message.
: WAITPORT() ( port -- message ) call-value exec_lib WaitPort ; \ Wait until a port has a message, and leave it there.
: REPLYMSG() ( message -- ) call-void exec_lib ReplyMsg ; \ Send a message back.

: PORT.SETUP ( 0name priority bit port -- ) \ Fill in a port that signals this task.
  >r  r@ s! mp_SigBit  r@ s! ln_Pri  r@ s! ln_Name
  nt_msgport r@ s! ln_Type  pa_signal r@ s! mp_Flags  this-process r> s! mp_SigTask ;

private
: public-block ( size -- block|0 ) memf_public memf_clear or swap allocblock ;
public

: CREATEPORT() ( 0name|0 priority -- port|0 ) \ Make a port; one with a name is public.
  -1 allocsignal()  dup 0< if drop 2drop 0 exit then
  sizeof() MsgPort public-block  dup 0= if drop freesignal() 2drop 0 exit then
  dup>r port.setup  r@ .. mp_MsgList newlist()  r@ s@ ln_Name if r@ addport() then  r> ;
: DELETEPORT() ( port -- ) \ Undo CREATEPORT().
  dup s@ ln_Name if dup remport() then  dup s@ mp_SigBit freesignal()  freeblock ;

: CREATEEXTIO() ( port size -- request|0 ) \ Make a device request that is replied to a port.
  over 0= if drop exit then
  dup public-block  dup 0= if nip nip exit then
  tuck s! mn_Length  tuck s! mn_ReplyPort  nt_message over s! ln_Type ;
: DELETEEXTIO() ( request size -- ) drop freeblock ; \ Undo CREATEEXTIO().
: CREATESTDIO() ( port -- request|0 ) sizeof() IOStdReq createextio() ; \ Make a standard device request.
: DELETESTDIO() ( request -- ) freeblock ; \ Undo CREATESTDIO().

private
: transfer-request ( addr n request command -- request ) over s! io_Command  tuck s! io_Length  tuck s! io_Data ;
public

: OPENDEVICE() ( 0name unit request flags -- error ) call-value exec_lib OpenDevice ; \ Open a device.
: CLOSEDEVICE() ( request -- ) call-void exec_lib CloseDevice ; \ Close a device.
: DOIO() ( request -- error ) call-value exec_lib DoIO ; \ Have a request carried out, and wait for it.
: SENDIO() ( request -- 0 ) call-void exec_lib SendIO 0 ; \ Start a request.
: CHECKIO() ( request -- request|0 ) call-value exec_lib CheckIO ; \ Non-zero if a request is done.
: WAITIO() ( request -- error ) call-value exec_lib WaitIO b->s ; \ Wait for a request to be done.
