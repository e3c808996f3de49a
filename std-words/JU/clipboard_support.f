\ Text on the clipboard, which holds it as an IFF file: a FORM of type FTXT with a CHRS chunk.

include? task-exec_support ju:exec_support
include? task-locals ju:locals
include? devices_clipboard_h ji:devices/clipboard.j
anew TASK-CLIPBOARD_SUPPORT ( -- ) \ Marks this file.

IOClipReq clipboardIO ( -- request ) \ The request that all these words use.
MsgPort clipboardMsgport ( -- port ) \ Its reply port.
MsgPort satisfyMsgport ( -- port ) \ The port at which the clipboard asks for a posted clip.

private
: open-clip-port ( port -- ok? )
  >r 0 0 -1 allocsignal() dup 0< if drop 2drop rdrop false exit then
  r@ port.setup  r> .. mp_MsgList newlist() true ;
: close-clip-port ( port -- ) dup s@ mp_SigTask if dup s@ mp_SigBit freesignal() then  sizeof() MsgPort erase ;
: close-clip-ports ( -- ) clipboardMsgport close-clip-port  satisfyMsgport close-clip-port ;
public

: CBOpen() ( unit -- error ) \ Open a unit of the clipboard; 0 is the usual one.
  clipboardMsgport open-clip-port  satisfyMsgport open-clip-port and if
    clipboardMsgport clipboardIO s! mn_ReplyPort  0" clipboard.device" swap clipboardIO 0 opendevice()
  else drop -1 then  dup if close-clip-ports then ;
: CBClose() ( -- ) clipboardIO closedevice() close-clip-ports ; \ Undo CBOpen().

private
: clip-transfer ( addr n command -- error ) clipboardIO swap transfer-request doio() ;
: clip-query ( addr command -- id ) 0 swap clip-transfer drop  clipboardIO s@ io_ClipID ;
: rewind-clip ( -- ) 0 clipboardIO s! io_Offset  0 clipboardIO s! io_Error ;
: new-clip ( -- ) rewind-clip  0 clipboardIO s! io_ClipID ;
: write-clip ( addr n -- error ) dup if CMD_WRITE clip-transfer else nip then ;
: finish-clip ( -- error ) 0 0 CMD_UPDATE clip-transfer ;
: read-clip ( addr n -- all? ) tuck CMD_READ clip-transfer 0= swap clipboardIO s@ io_Actual = and ;
\ The clipboard stays locked until a read finds nothing more.
: leave-clip ( -- ) begin 0 $7FFFFFFF CMD_READ clip-transfer  clipboardIO s@ io_Actual 0= or until ;

$464F524D constant form-id ( -- x )
$46545854 constant ftxt-id ( -- x )
$43485253 constant chrs-id ( -- x )
create text-header ( -- addr ) form-id , 0 , ftxt-id , chrs-id , 0 ,
create clip-header ( -- addr ) 3 cells allot

: at-text-form? ( -- flag ) clip-header 12 read-clip  clip-header @ form-id = and  clip-header 8 + @ ftxt-id = and ;
: find-text-chunk ( -- size | -1 )
  begin clip-header 8 read-clip while
    clip-header d@ chrs-id = ?exit  even-up 0 swap read-clip drop
  repeat -1 ;
: read-clip-text ( size -- block | 0 )
  dup 0< if drop 0 exit then
  memf_clear over 1+ allocblock dup 0= if nip exit then
  dup rot read-clip 0= if freeblock 0 then ;
public

: CBSatisfyPost() ( addr n -- error ) \ Give the text of a clip that CBPost() has promised.
  { text size }  rewind-clip  size even-up 12 + text-header cell+ !  size text-header 16 + !
  text-header 20 write-clip  text size write-clip or  0" " size 1 and write-clip or  finish-clip or ;
: CBCutS() ( addr n -- error ) new-clip CBSatisfyPost() ; \ Put text on the clipboard.
: CBCut() ( addr n -- ) new-clip write-clip finish-clip 2drop ; \ Put bytes on the clipboard as they are; they should be an IFF file.
: CBPasteS() ( -- block n true | false ) \ The text on the clipboard, with a zero byte after it; FREEBLOCK frees it.
  new-clip  at-text-form? if find-text-chunk read-clip-text else 0 then  leave-clip
  dup if dup sizemem 1- true then ;

: CBCurrentReadID() ( -- id ) 0 CBD_CURRENTREADID clip-query ; \ The number of the clip that a paste would get.
: CBCurrentWriteID() ( -- id ) 0 CBD_CURRENTWRITEID clip-query ; \ The number of the newest clip.
: CBPost() ( -- id ) new-clip  satisfyMsgport CBD_POST clip-query ; \ Promise a clip, whose text is given only if somebody pastes it.
: CBCheckSatisfy() ( var -- flag ) \ True if the posted clip whose id var holds is wanted, or is outdated, which clears var.
  { id }  id @ if  id @ CBCurrentWriteID() < if id off then  then
  id @ 0= if true exit then
  satisfyMsgport getmsg() dup if s@ sm_ClipID id ! true then ;
